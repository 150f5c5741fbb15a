import { UsageError } from "@windrow/core/errors";
import { type Logger, silentLogger } from "@windrow/core/logger";
import { parseWorkers } from "@windrow/core/pool";
import { type Duration, parseDuration, parseWindowing } from "@windrow/core/time";
import { type PartFormatName, parsePartFormat } from "@windrow/formats/encoding";
import { type ReadingOptions, readingFormat } from "@windrow/formats/readings";
import { lockWriter } from "@windrow/sinks/commit-log";
import { establishLake, type LakeSettings, removingUnusedLake } from "@windrow/sinks/lake";
import { openStore } from "@windrow/sinks/stores";
import { runShard } from "./grid/shard-stream.js";
import { StreamCounters, type StreamResult } from "./grid/stream-counters.js";
import type { StreamPlan } from "./grid/stream-plan.js";
import { openWorkerContext } from "./grid/worker-context.js";
import { describeSource, type SourceOptions } from "./sources/open-source.js";
import type { SourceOpener } from "./sources/source.js";

export type { StreamResult };

export interface StreamOptions extends ReadingOptions, SourceOptions {
  /** The lake: a folder, or a `webhdfs://` URL. */
  readonly out: string;
  /** Reads what is there, writes the open windows as provisional, and ends. */
  readonly once?: boolean;
  /** Default: 2m. */
  readonly window?: Duration;
  /** Default: 20s. */
  readonly slide?: Duration;
  /** How long a window waits for stragglers, in event time. Default: one slide. */
  readonly lateness?: Duration;
  /** Of the window parts. Default: `parquet`. */
  readonly format?: PartFormatName;
  /** Writes a part for each window, and never packs or compacts parts. The lake keeps this. */
  readonly partPerWindow?: boolean;
  /** Default: one for each core, up to 8. */
  readonly workers?: number;
  /** Writes the open windows as provisional after this long without a reading. */
  readonly idleFlush?: Duration;
  /** Prunes windows that ended this long before the watermark, and the readings only they need. */
  readonly retain?: Duration;
  /** Commits and ends the run. */
  readonly signal?: AbortSignal;
  /** Default: silent. */
  readonly logger?: Logger;
}

/** Streams `source` into a lake, resuming where the last run stopped. */
export async function stream(source: string, options: StreamOptions): Promise<StreamResult> {
  const opener = describeSource(source, options);
  const plan = await planStream(options);
  const workerContext = await openWorkerContext(parseWorkers(options.workers));
  try {
    if (options.group === undefined) return await runAlone({ ...plan, workerContext }, opener);
    const { streamInGroup } = await import("./sources/kafka/group/stream-in-group.js");
    return await streamInGroup({ ...plan, workerContext }, source, options);
  } finally {
    await workerContext.pool.close();
  }
}

/** Checks the options. Nothing is written yet. */
export async function planStream(
  options: StreamOptions,
): Promise<Omit<StreamPlan, "workerContext">> {
  const { logger = silentLogger } = options;
  if (!options.out) throw new UsageError("--out must name the lake's folder.");
  const format = parsePartFormat(options.format ?? "parquet");
  const { windowMs, slideMs } = parseWindowing(options.window, options.slide);
  const orNever = (duration: Duration | undefined, flag: string) =>
    duration === undefined ? Infinity : parseDuration(duration, flag);
  const readings = await readingFormat(options, logger);
  const { places } = readings;
  const cell = options.cell ?? null;
  const settings: LakeSettings = {
    windowMs,
    slideMs,
    format,
    places,
    cell,
    writer: "stream",
    ...(options.partPerWindow && { partPerWindow: true }),
  };
  return {
    lake: openStore(options.out),
    settings,
    format: readings,
    counters: new StreamCounters(slideMs),
    once: options.once ?? false,
    latenessMs: parseDuration(options.lateness ?? slideMs, "--lateness"),
    idleFlushMs: orNever(options.idleFlush, "--idle-flush"),
    retainMs: orNever(options.retain, "--retain"),
    signal: options.signal ?? new AbortController().signal,
    logger,
    now: () => performance.now(),
  };
}

/** Runs a lake of one shard, as its only stream. */
export async function runAlone(plan: StreamPlan, source: SourceOpener): Promise<StreamResult> {
  const lock = await lockWriter(plan.lake, "stream");
  try {
    await removingUnusedLake(plan.lake, async () => {
      await establishLake(plan.lake, plan.settings);
      await runShard({ ...plan, shard: 0, source });
    });
    return plan.counters.result;
  } finally {
    await lock.release();
  }
}
