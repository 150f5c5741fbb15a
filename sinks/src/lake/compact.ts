import { WindrowError } from "@windrow/core/errors";
import { type Logger, silentLogger } from "@windrow/core/logger";
import { dayOf, firstStartEndingAfter, parseWindowing, type TimeRange } from "@windrow/core/time";
import { Fenced } from "../commit-log/commit-log.js";
import { openStore } from "../stores/open-store.js";
import type { Store } from "../stores/store.js";
import {
  type CompactionScope,
  type Merge,
  planReadings,
  planRejected,
  planWindows,
} from "./compaction-plan.js";
import { giveWay } from "./copy-rows.js";
import { dateFolder } from "./layout.js";
import { listDays } from "./list-parts.js";
import { MAX_UNPACKED_WINDOWS } from "./pack-windows.js";
import {
  awaitRewriteLock,
  isRecomputedElsewhere,
  RewriteLog,
  takeSnapshot,
  tryRewriteLock,
} from "./rewrite-log.js";
import { type LakeSettings, readSettings, upgradeLake } from "./settings.js";

export interface CompactOptions {
  /** Stops the work. The days that are done stay done. */
  readonly signal?: AbortSignal;
  /** Default: silent. */
  readonly logger?: Logger;
}

export interface CompactResult {
  /** How many small parts were packed, and how many they became. */
  readonly packed: number;
  readonly written: number;
}

/** A stream leaves a day alone while no more than this many of its parts could be merged. */
const TOLERATED_PARTS = 2;

/**
 * Packs the small parts of a lake's finished days, and makes a lake of format 1 one of format 2.
 * It is safe beside a running stream, and waits for a `recompute` on this machine.
 */
export async function compact(
  location: string,
  { signal, logger = silentLogger }: CompactOptions = {},
): Promise<CompactResult> {
  const lake = openStore(location);
  const settings = await readSettings(lake);
  if (settings.partPerWindow) {
    throw new WindrowError(
      `${lake.location} was made with --part-per-window, so its parts are never packed; ` +
        "to have them packed, stream into a new lake without that flag.",
    );
  }
  let lock = await tryRewriteLock(lake);
  if (!lock) logger.info(`Waiting for another process to finish rewriting ${lake.location}.`);
  lock ??= await awaitRewriteLock(lake, signal);
  try {
    await upgradeLake(lake);
    const log = await RewriteLog.claim(lake);
    const days = { fromMs: -Infinity, toMs: await endOfFinishedDays(lake, settings) };
    return await compactFolders(
      log,
      await findCrowded({ lake, settings, signal }, days, 1),
      logger,
    );
  } finally {
    await lock.release();
  }
}

/**
 * A stream's compaction of the finished days from `fromMs` on. It gives way to any other rewrite.
 * Returns the time from which days are left for later.
 */
export async function compactForStream(
  scope: CompactionScope,
  fromMs: number,
  isEnd: boolean,
): Promise<number> {
  const { lake, settings } = scope;
  const lock = await tryRewriteLock(lake);
  if (!lock) return fromMs;
  try {
    if (await isRecomputedElsewhere(lake)) return fromMs;
    const toMs = await endOfFinishedDays(lake, settings);

    const crowded = await findCrowded(scope, { fromMs, toMs }, TOLERATED_PARTS);
    // A short run leaves the few parts that it wrote as they are.
    const isWorthIt =
      !isEnd || crowded.reduce((sum, { partCount }) => sum + partCount, 0) > MAX_UNPACKED_WINDOWS;
    if (isWorthIt && crowded.length > 0)
      await compactFolders(await RewriteLog.claim(lake), crowded, silentLogger);
    return Math.max(fromMs, toMs);
  } catch (error) {
    if (error instanceof Fenced) return fromMs;
    throw error;
  } finally {
    await lock.release();
  }
}

/** A day is finished once every shard's windows that start in it are final. */
async function endOfFinishedDays(
  lake: Store,
  { windowMs, slideMs }: LakeSettings,
): Promise<number> {
  const watermarks = (await takeSnapshot(lake)).map(
    ({ summary }) => summary.watermarkMs ?? -Infinity,
  );
  const watermarkMs = watermarks.length === 0 ? -Infinity : Math.min(...watermarks);
  return dayOf(
    Math.min(watermarkMs, firstStartEndingAfter(parseWindowing(windowMs, slideMs), watermarkMs)),
  ).fromMs;
}

interface CrowdedFolder {
  readonly folder: string;
  readonly partCount: number;
  plan(): Promise<Merge[]>;
}

/** The folders in which more than `tolerated` parts could become one. */
async function findCrowded(
  scope: CompactionScope,
  days: TimeRange,
  tolerated: number,
): Promise<CrowdedFolder[]> {
  const folders: Omit<CrowdedFolder, "partCount">[] = [];
  for (const [table, plan] of [
    ["windows", planWindows],
    ["readings", planReadings],
  ] as const) {
    for (const dayMs of await listDays(scope.lake, table, days)) {
      folders.push({ folder: `${table}/${dateFolder(dayMs)}`, plan: () => plan(scope, dayMs) });
    }
  }
  folders.push({ folder: "rejected", plan: () => planRejected(scope) });

  const crowded: CrowdedFolder[] = [];
  for (const { folder, plan } of folders) {
    await giveWay(scope.signal);
    const partCount = (await scope.lake.list(folder)).length;
    const isCrowded =
      partCount > tolerated && (await plan()).some(({ parts }) => parts.length > tolerated);
    if (isCrowded) crowded.push({ folder, partCount, plan });
  }
  return crowded;
}

async function compactFolders(
  log: RewriteLog,
  folders: readonly CrowdedFolder[],
  logger: Logger,
): Promise<CompactResult> {
  const result = { packed: 0, written: 0 };
  const total = folders.reduce((sum, { partCount }) => sum + partCount, 0);
  let done = 0;
  for (const { folder, partCount, plan } of folders) {
    logger.progress?.({ task: "Compacting", done, total, unit: "part" });
    // Only a plan made after the log was claimed is safe from the rewriter before.
    const merges = (await plan()).filter(({ parts }) => parts.length > 1);
    result.written += await replaceFolder(log, folder, merges);
    result.packed += merges.reduce((sum, { parts }) => sum + parts.length, 0);
    done += partCount;
  }
  return result;
}

/** Returns the number of parts written. */
async function replaceFolder(
  log: RewriteLog,
  path: string,
  merges: readonly Merge[],
): Promise<number> {
  if (merges.length === 0) return 0;
  const { store } = log.commits;
  const stagedPath = log.commits.newStagedPath();
  let count = 0;
  try {
    for (const merge of merges) {
      await merge.copy((name, contents) => {
        count++;
        return store.write(`${stagedPath}/${name}`, contents);
      });
    }
  } catch (error) {
    await store.remove(stagedPath).catch(() => {});
    throw error;
  }
  await store.sync(stagedPath);
  const sizes = merges.flatMap(({ parts }) =>
    parts.map(({ name, sizeBytes }) => [name, sizeBytes]),
  );
  await log.commit({ swap: { stagedPath, path, supersedes: Object.fromEntries(sizes) } });
  return count;
}
