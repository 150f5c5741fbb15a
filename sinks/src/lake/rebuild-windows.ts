import { WindrowError } from "@windrow/core/errors";
import {
  ceilTo,
  firstStartEndingAfter,
  parseWindowing,
  type TimeRange,
  timesOfWindows,
  VALID_TIMES,
  type Windowing,
} from "@windrow/core/time";
import { CommitLog } from "../commit-log/commit-log.js";
import { lockWriter } from "../commit-log/writer-lock.js";
import type { Store } from "../stores/store.js";
import type { ReadingsPart } from "./layout.js";
import { listReadingsParts } from "./list-parts.js";
import { awaitRewriteLock, RewriteLog, takeSnapshot } from "./rewrite-log.js";
import { establishLake, isPackedLake, type LakeSettings, readSettings } from "./settings.js";
import { NEW_SHARD, type ShardHead, type ShardSummary, shardLog } from "./shards.js";
import { StagedWindows } from "./staged-windows.js";
import { type Correction, withoutCorrected } from "./stale-windows.js";
import type { WindowPiece } from "./window-pieces.js";

/** One shard's share of a recomputation, from a committed snapshot. */
export interface ShardRebuild {
  readonly shard: number;
  /** The starts of the windows to write: multiples of the slide, from `fromMs` to before `toMs`. */
  readonly starts: TimeRange;
  /** Every part with readings of those windows. They may hold others too. */
  readonly readings: readonly ReadingsPart[];
  /** Stages the pieces of those windows, which must be in order, and makes them appear together. */
  write(pieces: AsyncIterable<WindowPiece>, isPacked: boolean): Promise<void>;
}

export interface Rebuild {
  /** Of the windows to write. */
  readonly settings: LakeSettings;
  /** Whether a part may hold several windows. */
  readonly mayPack: boolean;
  readonly shards: readonly ShardRebuild[];
  close(): Promise<void>;
}

/** Prepares to replace the final windows that start in `range`. Safe beside a running stream. */
export async function beginCorrection(
  lake: Store,
  range: TimeRange,
  signal?: AbortSignal,
): Promise<Rebuild> {
  const settings = await readSourceSettings(lake);
  const windowing = parseWindowing(settings.windowMs, settings.slideMs);
  const locks = [await lockWriter(lake, "recompute")];
  let claimed: RewriteLog | undefined;
  const close = async () => {
    // The note only keeps compaction away, and expires by itself.
    await claimed?.noteRunning(false).catch(() => {});
    for (const lock of locks) await lock.release();
  };
  try {
    locks.push(await awaitRewriteLock(lake, signal));
    const log = await RewriteLog.claim(lake);
    claimed = log;
    await log.noteRunning(true);
    const shards = (await takeSnapshot(lake)).map(async (head): Promise<ShardRebuild> => {
      const { shard, summary, record } = head;
      const firstOpenMs = firstStartEndingAfter(windowing, summary.watermarkMs ?? -Infinity);
      const toMs = Math.min(range.toMs, firstOpenMs);
      const plan = await planShard(lake, head, windowing, { ...range, toMs });
      const correction = { ...plan.starts, shard, commit: record.number };
      const write: ShardRebuild["write"] = async (pieces, isPacked) => {
        const parts = new StagedWindows(log.commits, shard, settings);
        await parts.add(pieces, isPacked);
        const displaced = await parts.displaceCommitted(plan.starts, signal);
        await log.commit(
          { files: await parts.finish(), displaced },
          noting(correction, log.corrections),
        );
      };
      return { ...plan, write };
    });
    return {
      settings,
      mayPack: await isPackedLake(lake),
      shards: await Promise.all(shards),
      close,
    };
  } catch (error) {
    await close();
    throw error;
  }
}

/** Prepares to fill the empty folder `view` with other windows over the readings of `lake`. */
export async function beginView(
  lake: Store,
  view: Store,
  changes: Partial<Pick<LakeSettings, "windowMs" | "slideMs" | "format">>,
  range: TimeRange,
  signal?: AbortSignal,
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

  const lock = await awaitRewriteLock(lake, signal);
  try {
    const shards = (await takeSnapshot(lake)).map(async (head): Promise<ShardRebuild> => {
      const log = await CommitLog.claim<ShardSummary>(view, shardLog(head.shard));
      const { watermarkMs, latenessMs, counts } = head.summary;
      const write: ShardRebuild["write"] = async (pieces, isPacked) => {
        const parts = new StagedWindows(log, head.shard, settings);
        await parts.add(pieces, isPacked);
        await log.commit({
          files: await parts.finish(),
          summary: { ...NEW_SHARD, watermarkMs, latenessMs, counts },
        });
      };
      return { ...(await planShard(lake, head, windowing, range)), write };
    });
    return {
      settings,
      mayPack: await isPackedLake(view),
      shards: await Promise.all(shards),
      close: lock.release,
    };
  } catch (error) {
    await lock.release();
    throw error;
  }
}

async function readSourceSettings(lake: Store): Promise<LakeSettings> {
  const settings = await readSettings(lake);
  if (settings.writer !== "recompute") return settings;
  throw new WindrowError(
    `${lake.location} is a view, which has no readings; give the lake it was made from.`,
  );
}

/** Leaves out the windows whose first readings may have been pruned. */
async function planShard(lake: Store, head: ShardHead, windowing: Windowing, range: TimeRange) {
  const { shard, summary, record } = head;
  const { windowMs, slideMs } = windowing;
  const ceil = (ms: number) => ceilTo(ms, slideMs);
  const earliestMs = summary.retainedFromMs ?? VALID_TIMES.fromMs - windowMs;
  const fromMs = ceil(Math.max(range.fromMs, earliestMs));
  const toMs = Math.max(fromMs, ceil(Math.min(range.toMs, VALID_TIMES.toMs)));
  const times = timesOfWindows(windowing, { fromMs, toMs });
  const parts = fromMs < toMs ? await listReadingsParts(lake, times) : [];
  const readings = parts.filter((part) => part.shard === shard && part.commit <= record.number);
  return { shard, starts: { fromMs, toMs }, readings };
}

/** Adds a correction, less what it supersedes, so that the list does not grow with each run. */
function noting(correction: Correction, earlier: readonly Correction[]): Correction[] {
  const kept = earlier.flatMap((other) => withoutCorrected([other], other.shard, [correction]));
  return [...kept, correction];
}
