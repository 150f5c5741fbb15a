import { firstStartEndingAfter, parseWindowing } from "@windrow/core/time";
import { listDaysBefore, listReadingsParts, listWindowParts } from "./layout.js";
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

  /** Looks only at what is committed. True if the writer's next commit has something to remove. */
  async prune(isEnd: boolean): Promise<boolean> {
    const { lake, shard, settings, summary } = this.writer;
    const watermarkMs = summary.watermarkMs ?? -Infinity;
    const cutoffMs = watermarkMs - this.retainMs;
    if (cutoffMs === -Infinity) return false;
    if (!isEnd && watermarkMs - this.prunedAtMs <= this.retainMs * PRUNING_STEP) return false;
    this.prunedAtMs = watermarkMs;
    const windowing = parseWindowing(settings.windowMs, settings.slideMs);
    const keptFromMs = firstStartEndingAfter(windowing, cutoffMs);
    const before = { fromMs: -Infinity, toMs: keptFromMs };
    const readings = await listReadingsParts(lake, before);
    const expired = [
      ...(await listWindowParts(lake, before)),
      ...readings.filter(({ times }) => times.toMs <= keptFromMs),
    ];
    const paths = expired.filter((part) => part.shard === shard).map(({ path }) => path);
    if (paths.length === 0) return false;
    // In a group, a day's folder may still hold the parts of a shard that lags.
    const folders = settings.writer === "group" ? [] : await listDaysBefore(lake, keptFromMs);
    this.writer.retire(
      [...paths, ...folders],
      Math.max(keptFromMs, summary.retainedFromMs ?? -Infinity),
    );
    return true;
  }
}
