import type { PaneBatch, PaneBatching } from "@windrow/core/panes";
import type { PlaceRange } from "@windrow/core/places";
import {
  ALL_TIME,
  DAY_MS,
  firstRowOf,
  firstStartEndingAfter,
  parseWindowing,
  RangeSet,
  runsOf,
  startsHolding,
  type TimeRange,
  type Windowing,
} from "@windrow/core/time";
import { replayLog } from "../log/replay-log.js";
import { PaneCache } from "./pane-cache.js";
import { WindowWriter, type WritingContext } from "./window-writer.js";

export interface EngineContext extends WritingContext {
  readonly retainMs: number;
  /** Called with new places, some more than once, before their readings are committed. */
  readonly onNewPlaces?: ((places: PlaceRange) => Promise<void>) | undefined;
}

/** A batch of more panes marks whole stretches of windows as due, without a look at each gap. */
const MAX_EXACT_PANES = 1024;

/**
 * Keeps a shard's window parts in step with its readings log. Panes are only a cache of the log, so
 * any order of readings gives the same windows, and the worst order costs time but no more memory.
 */
export class WindowEngine {
  watermarkMs: number;
  private readonly windowing: Windowing;
  private readonly cache: PaneCache;
  private readonly windows: WindowWriter;
  /** Windows that start before it have been written early once, which is enough. */
  private earlyToMs = -Infinity;

  constructor(private readonly context: EngineContext) {
    const { settings, summary } = context.writer;
    this.windowing = parseWindowing(settings.windowMs, settings.slideMs);
    this.cache = new PaneCache(context.workerContext, this.windowing, settings.places);
    this.windows = new WindowWriter(context, this.cache);
    this.watermarkMs = summary.watermarkMs ?? -Infinity;
  }

  get hasDueWindows(): boolean {
    return this.windows.hasDue;
  }

  get batching(): PaneBatching {
    return this.cache.panes.batching;
  }

  /** Windows that start before it are final. */
  get firstOpenMs(): number {
    return firstStartEndingAfter(this.windowing, this.watermarkMs);
  }

  /** Whether moving the watermark there would make final a window that has readings. */
  wouldClose(watermarkMs: number): boolean {
    const firstStartMs = firstStartEndingAfter(this.windowing, this.cache.firstMs);
    const closingMs = Math.max(this.firstOpenMs, firstStartMs);
    return closingMs < firstStartEndingAfter(this.windowing, watermarkMs);
  }

  /**
   * Reads the open windows' readings back after a restart. With `areDue`, all will be written.
   * False if the run was stopped first, and then nothing may be committed.
   */
  async recover(areDue: boolean): Promise<boolean> {
    const { workerContext, writer, signal } = this.context;
    await this.windows.parts.list(this.firstOpenMs);
    const open = new RangeSet([{ fromMs: this.firstOpenMs, toMs: Infinity }]);
    for await (const batch of replayLog(workerContext, writer, open, () => this.batching)) {
      if (signal.aborted) return false;
      await this.fold(batch);
      if (areDue) this.markDue(batch);
      if (this.cache.isOverBudget) this.cache.evictAround(this.timesAround(batch));
    }
    return true;
  }

  /** Takes in readings that have just been logged. Returns how many of them are late. */
  async add(batch: PaneBatch): Promise<number> {
    await this.fold(batch);
    this.markDue(batch);
    const { panes } = batch;
    let lateCount = 0;
    for (let pane = 0; pane < panes.startMs.length; pane++) {
      const starts = startsHolding(this.windowing, panes.startMs[pane]!);
      if (starts.fromMs >= this.firstOpenMs) break;
      if (starts.fromMs >= starts.toMs) continue;
      this.context.writer.markStale({ ...starts, toMs: Math.min(starts.toMs, this.firstOpenMs) });
      lateCount += panes.endRow[pane]! - firstRowOf(panes, pane);
    }
    return lateCount;
  }

  /**
   * Brings memory back within its budget. Readings are probably in order, so the windows before
   * `batch` are written now, while that is cheap, as provisional.
   */
  async evictAfter(batch: PaneBatch): Promise<void> {
    if (!this.cache.isOverBudget) return;
    const kept = this.timesAround(batch);
    await this.windows.writeLoaded({ fromMs: this.earlyToMs, toMs: kept.fromMs });
    this.earlyToMs = Math.max(this.earlyToMs, kept.fromMs);
    this.cache.evictAround(kept);
  }

  /**
   * Moves the watermark, and stages the due windows that become final, or with `flushes` all of
   * them. The caller commits. If the run is stopped first, the watermark stays.
   *
   * No part may hold both final and open windows, since `recompute` replaces the one kind and the
   * stream the other. So a part that the watermark cuts is written again as two.
   */
  async advance(watermarkMs: number, flushes: boolean): Promise<void> {
    const { windows } = this;
    const firstOpenMs = Math.max(
      this.firstOpenMs,
      firstStartEndingAfter(this.windowing, watermarkMs),
    );
    const cutPart = windows.parts.across(firstOpenMs);
    if (cutPart) windows.markDue(cutPart);
    const toMs = flushes ? Infinity : (cutPart?.toMs ?? firstOpenMs);

    const isPacked = windows.shouldPack({ fromMs: -Infinity, toMs });
    // Pruning takes whole parts, so those that it is about to take end where it stops.
    const keptFromMs = firstStartEndingAfter(this.windowing, watermarkMs - this.context.retainMs);
    await windows.writeAll({ fromMs: -Infinity, toMs: keptFromMs }, isPacked);
    await windows.writeAll({ fromMs: -Infinity, toMs: firstOpenMs }, isPacked);
    windows.forgetRecent();
    if (windows.isDueBefore(firstOpenMs)) return;
    await windows.writeAll({ fromMs: firstOpenMs, toMs });
    windows.forgetRecent();

    this.watermarkMs = Math.max(this.watermarkMs, watermarkMs);
    this.earlyToMs = -Infinity;
    windows.parts.closeBefore(firstOpenMs);
    this.cache.dropBefore(firstOpenMs);
  }

  /** Gives the panes' memory back, for the process's other shards. */
  release(): void {
    this.cache.panes.drop(ALL_TIME);
  }

  /** The panes that the windows which end around the start of a batch need. */
  private timesAround({ panes }: PaneBatch): TimeRange {
    const { windowMs, slideMs } = this.windowing;
    const earliestMs = panes.startMs[0]!;
    return {
      fromMs: firstStartEndingAfter(this.windowing, earliestMs - slideMs),
      toMs: earliestMs + windowMs + slideMs,
    };
  }

  private async fold(batch: PaneBatch): Promise<void> {
    const { places } = this.cache.panes;
    const knownCount = places.size;
    this.cache.add(batch, this.firstOpenMs);
    if (places.size > knownCount)
      await this.context.onNewPlaces?.(places.range(knownCount, places.size));
  }

  private markDue({ panes }: PaneBatch): void {
    const { windowing } = this;
    const maxGapMs = panes.startMs.length > MAX_EXACT_PANES ? DAY_MS : windowing.windowMs;
    for (const run of runsOf(panes, maxGapMs)) {
      const fromMs = Math.max(this.firstOpenMs, startsHolding(windowing, run.fromMs).fromMs);
      this.windows.markDue({ fromMs, toMs: startsHolding(windowing, run.toMs).toMs });
    }
  }
}
