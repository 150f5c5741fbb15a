import type { Logger } from "@windrow/core/logger";
import type { ReadingFormat } from "@windrow/formats/readings";
import type { LakeSettings } from "@windrow/sinks/lake";
import type { Store } from "@windrow/sinks/stores";
import type { SourceOpener } from "../sources/source.js";
import type { StreamCounters } from "./stream-counters.js";
import type { EngineContext } from "./windows/window-engine.js";
import type { WorkerContext } from "./worker-context.js";

/** What all the shards of a run have in common. */
export interface StreamPlan {
  /** Already established with `settings`. */
  readonly lake: Store;
  readonly settings: LakeSettings;
  readonly format: ReadingFormat;
  readonly workerContext: WorkerContext;
  readonly counters: StreamCounters;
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

export interface ShardPlan extends StreamPlan, Pick<EngineContext, "onNewPlaces"> {
  readonly shard: number;
  readonly source: SourceOpener;
}
