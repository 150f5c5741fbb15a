import type { Logger } from "@windrow/core/logger";
import type { LakeSettings } from "@windrow/sinks/lake/settings";
import { ShardWriter } from "@windrow/sinks/lake/shard-writer";
import type { ReadingCounts } from "@windrow/sinks/lake/shards";
import type { Store } from "@windrow/sinks/stores/store";
import type { ReadingFormat } from "../readings/reading-format.js";
import type { SourceOpener } from "../sources/source.js";
import { ShardStream } from "./shard-stream.js";
import type { EngineHooks } from "./window-engine.js";
import type { Workshop } from "./workshop.js";

/** What one run did. */
export interface StreamResult extends ReadingCounts {
  /** The windows it wrote, final and provisional, and their rows. */
  readonly windows: number;
  readonly rows: number;
}

/** What all the shards of a run have in common. */
export interface StreamPlan {
  /** Already established with `settings`. */
  readonly lake: Store;
  readonly settings: LakeSettings;
  readonly format: ReadingFormat;
  readonly workshop: Workshop;
  readonly once: boolean;
  readonly latenessMs: number;
  /** Infinity for never. */
  readonly idleFlushMs: number;
  readonly retainMs: number;
  readonly signal: AbortSignal;
  readonly logger: Logger;
  /** Milliseconds on a clock that never goes back. */
  readonly now: () => number;
}

export interface ShardPlan extends StreamPlan, Pick<EngineHooks, "onNewPlaces" | "onWindow"> {
  readonly shard: number;
  readonly source: SourceOpener;
  /** Hears what the run committed, also if it fails. */
  onEnd?(result: StreamResult): void;
}

/**
 * Claims a shard, recovers it, and streams into it until its source ends or the signal aborts.
 * It fails with `Fenced` if another writer claims the shard meanwhile.
 */
export async function runShard(plan: ShardPlan): Promise<StreamResult> {
  const { lake, format, once, signal, logger } = plan;
  const writer = await ShardWriter.claim(lake, plan.shard, plan.settings);
  const positions = new Map(writer.positions);
  const outputs = [lake.location];
  const source = await plan.source({ format, positions, once, outputs, signal, logger });
  try {
    return await new ShardStream(plan, writer, source).run();
  } finally {
    await writer.abandon();
    await source.close();
  }
}
