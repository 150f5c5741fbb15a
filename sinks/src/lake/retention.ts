import { dayOf, firstStartEndingAfter, parseWindowing } from "@windrow/core/time";
import type { Store } from "../stores/store.js";
import { dateFolder } from "./layout.js";
import { listDays } from "./list-parts.js";
import { tryRewriteLock } from "./rewrite-log.js";
import type { ShardWriter } from "./shard-writer.js";

/** Pruning lists whole days of parts, so it waits until this share of the period has passed. */
const PRUNING_STEP = 1 / 50;

/** Prunes a shard's windows that ended over `retainMs` before the watermark, and their readings. */
export class Retention {
  private prunedAtMs = -Infinity;

  constructor(
    private readonly writer: ShardWriter,
    private readonly retainMs: number,
  ) {}

  /** Looks only at what is committed, and gives way to a rewrite. `commit` removes what it finds. */
  async prune(isEnd: boolean, commit: () => Promise<void>): Promise<void> {
    const { lake, summary } = this.writer;
    const watermarkMs = summary.watermarkMs ?? -Infinity;
    const cutoffMs = watermarkMs - this.retainMs;
    if (cutoffMs === -Infinity) return;
    if (!isEnd && watermarkMs - this.prunedAtMs <= this.retainMs * PRUNING_STEP) return;
    const lock = await tryRewriteLock(lake);
    if (!lock) return;
    try {
      this.prunedAtMs = watermarkMs;
      if (await this.retireBefore(cutoffMs)) await commit();
    } finally {
      await lock.release();
    }
  }

  /** A part goes only when all of it has expired. True if there is one. */
  private async retireBefore(cutoffMs: number): Promise<boolean> {
    const { writer } = this;
    const { lake, settings, summary } = writer;
    const windowing = parseWindowing(settings.windowMs, settings.slideMs);
    const keptFromMs = firstStartEndingAfter(windowing, cutoffMs);
    const before = { fromMs: -Infinity, toMs: keptFromMs };
    const [kept] = await writer.listWindows({ fromMs: keptFromMs, toMs: keptFromMs + 1 });
    const expired = [
      ...(await writer.listWindows(before)).filter(({ path }) => path !== kept?.path),
      ...(await writer.listReadings(before)).filter(({ times }) => times.toMs <= keptFromMs),
    ];
    const paths = expired.map(({ path }) => path);
    if (paths.length === 0) return false;
    // In a group, a day's folder may still hold the parts of a shard that lags.
    const folders = settings.writer === "group" ? [] : await listDaysBefore(lake, keptFromMs);
    writer.retire(
      [...paths, ...folders],
      Math.max(keptFromMs, summary.retainedFromMs ?? -Infinity),
    );
    return true;
  }
}

/** The folders, of both tables, of the days that end at or before `timeMs`. */
async function listDaysBefore(lake: Store, timeMs: number): Promise<string[]> {
  const range = { fromMs: -Infinity, toMs: dayOf(timeMs).fromMs };
  const folders = (["readings", "windows"] as const).map(async (table) =>
    (await listDays(lake, table, range)).map((dayMs) => `${table}/${dateFolder(dayMs)}`),
  );
  return (await Promise.all(folders)).flat();
}
