import type { Logger } from "@windrow/core/logger";
import type { LakeSettings } from "@windrow/sinks/lake/settings";
import { ShardWriter } from "@windrow/sinks/lake/shard-writer";
import type { Store } from "@windrow/sinks/stores/store";
import type { ReadingFormat } from "../readings/reading-format.js";
import type { SourceOpener } from "../sources/source.js";
import type { RunTally } from "./run-tally.js";
import { ShardStream } from "./shard-stream.js";
import type { EngineHooks } from "./window-engine.js";
import type { Workshop } from "./workshop.js";

/** What all the shards of a run have in common. */
export interface StreamPlan {
  /** Already established with `settings`. */
  readonly lake: Store;
  readonly settings: LakeSettings;
  readonly format: ReadingFormat;
  readonly workshop: Workshop;
  readonly tally: RunTally;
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

export interface ShardPlan extends StreamPlan, Pick<EngineHooks, "onNewPlaces"> {
  readonly shard: number;
  readonly source: SourceOpener;
}

/**
 * Claims a shard, recovers it, and streams into it until its source ends or the signal aborts.
 * It fails with `Fenced` if another writer claims the shard meanwhile.
 */
export async function runShard(plan: ShardPlan): Promise<void> {
  const { lake, format, once, signal, logger } = plan;
  const writer = await ShardWriter.claim(lake, plan.shard, plan.settings);
  const positions = new Map(writer.positions);
  const outputs = [lake.location];
  const source = await plan.source({ format, positions, once, outputs, signal, logger });
  try {
    await new ShardStream(plan, writer, source).run();
  } finally {
    await writer.abandon();
    await source.close();
  }
}
