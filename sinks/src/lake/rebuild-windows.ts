import { WindrowError } from "@windrow/core/errors";
import {
  firstStartEndingAfter,
  parseWindowing,
  type TimeRange,
  VALID_TIMES,
  type Windowing,
} from "@windrow/core/time";
import { CommitLog, finishCommit } from "../commit-log/commit-log.js";
import type { StagedFile } from "../commit-log/commit-record.js";
import { lockWriter } from "../commit-log/writer-lock.js";
import type { Contents, Store } from "../stores/store.js";
import { listReadingsParts, type ReadingsPart, windowPath } from "./layout.js";
import { establishLake, type LakeSettings, readSettings } from "./settings.js";
import { NEW_SHARD, readShards, type ShardHead, type ShardSummary, shardLog } from "./shards.js";
import { type Correction, RECOMPUTE_LOG, withoutCorrected } from "./stale-windows.js";

/** One shard's share of a recomputation, from a committed snapshot. */
export interface ShardRebuild {
  readonly shard: number;
  /** The starts of the windows to write: multiples of the slide, from `fromMs` to before `toMs`. */
  readonly starts: TimeRange;
  /** Every part with readings of those windows. They may hold others too. */
  readonly readings: readonly ReadingsPart[];
  stage(startMs: number, contents: Contents): Promise<StagedFile>;
  /** Makes the staged windows appear. Called once, after all that have readings are staged. */
  commit(windows: readonly StagedFile[]): Promise<void>;
}

export interface Rebuild {
  /** Of the windows to write. */
  readonly settings: LakeSettings;
  readonly shards: readonly ShardRebuild[];
  close(): Promise<void>;
}

/** Prepares to replace the final windows that start in `range`. Safe beside a running stream. */
export async function beginCorrection(lake: Store, range: TimeRange): Promise<Rebuild> {
  const settings = await readSourceSettings(lake);
  const windowing = parseWindowing(settings.windowMs, settings.slideMs);
  const lock = await lockWriter(lake, "recompute");
  try {
    const log = await CommitLog.claim<readonly Correction[]>(lake, RECOMPUTE_LOG);
    const shards = (await takeSnapshot(lake)).map(async (head): Promise<ShardRebuild> => {
      const { shard, summary, record } = head;
      const firstOpenMs = firstStartEndingAfter(windowing, summary.watermarkMs ?? -Infinity);
      const toMs = Math.min(range.toMs, firstOpenMs);
      const plan = await planShard(lake, head, windowing, { ...range, toMs });
      const correction = { ...plan.starts, shard, commit: record.number };
      return {
        ...plan,
        stage: (startMs, contents) =>
          log.stage(windowPath(startMs, shard, settings.format), contents),
        commit: (files) => log.commit({ files, summary: noting(correction, log.summary ?? []) }),
      };
    });
    return { settings, shards: await Promise.all(shards), close: lock.release };
  } catch (error) {
    await lock.release();
    throw error;
  }
}

/** Prepares to fill the empty folder `view` with other windows over the readings of `lake`. */
export async function beginView(
  lake: Store,
  view: Store,
  changes: Partial<Pick<LakeSettings, "windowMs" | "slideMs" | "format">>,
  range: TimeRange,
): Promise<Rebuild> {
  const source = await readSourceSettings(lake);
  const windowing = parseWindowing(
    changes.windowMs ?? source.windowMs,
    changes.slideMs ?? source.slideMs,
  );
  const { windowMs, slideMs } = windowing;
  const format = changes.format ?? source.format;
  const settings: LakeSettings = { ...source, windowMs, slideMs, format, writer: "recompute" };
  await establishLake(view, settings);
  const shards = (await takeSnapshot(lake)).map(async (head): Promise<ShardRebuild> => {
    const log = await CommitLog.claim<ShardSummary>(view, shardLog(head.shard));
    const { watermarkMs, latenessMs, counts } = head.summary;
    const summary = { ...NEW_SHARD, watermarkMs, latenessMs, counts };
    return {
      ...(await planShard(lake, head, windowing, range)),
      stage: (startMs, contents) => log.stage(windowPath(startMs, head.shard, format), contents),
      commit: (files) => log.commit({ files, summary }),
    };
  });
  return { settings, shards: await Promise.all(shards), close: async () => {} };
}

async function readSourceSettings(lake: Store): Promise<LakeSettings> {
  const settings = await readSettings(lake);
  if (settings.writer !== "recompute") return settings;
  throw new WindrowError(
    `${lake.location} is a view, which has no readings; give the lake it was made from.`,
  );
}

/** Finishes each stream's last commit first, so that none of its moves can undo a correction. */
async function takeSnapshot(lake: Store): Promise<ShardHead[]> {
  const heads = await readShards(lake);
  for (const { record } of heads) await finishCommit(lake, record);
  return heads;
}

/** Leaves out the windows whose first readings may have been pruned. */
async function planShard(lake: Store, head: ShardHead, windowing: Windowing, range: TimeRange) {
  const { shard, summary, record } = head;
  const { windowMs, slideMs } = windowing;
  const ceil = (ms: number) => Math.ceil(ms / slideMs) * slideMs;
  const earliestMs = summary.retainedFromMs ?? VALID_TIMES.fromMs - windowMs;
  const fromMs = ceil(Math.max(range.fromMs, earliestMs));
  const toMs = Math.max(fromMs, ceil(Math.min(range.toMs, VALID_TIMES.toMs)));
  const times = { fromMs, toMs: toMs - slideMs + windowMs };
  const parts = fromMs < toMs ? await listReadingsParts(lake, times) : [];
  const readings = parts.filter((part) => part.shard === shard && part.commit <= record.number);
  return { shard, starts: { fromMs, toMs }, readings };
}

/** Adds a correction, less what it supersedes, so that the list does not grow with each run. */
function noting(correction: Correction, earlier: readonly Correction[]): Correction[] {
  const kept = earlier.flatMap((other) => withoutCorrected([other], other.shard, [correction]));
  return [...kept, correction];
}
