import { type PaneWindow, sliceWindow, TileLister } from "@windrow/core/panes";
import type { PlaceIndex, PlaceRange } from "@windrow/core/places";
import { forEachAtOnce, mapAhead } from "@windrow/core/pool";
import {
  firstStartEndingAfter,
  parseWindowing,
  RangeSet,
  startsHolding,
  type TimeRange,
  type Windowing,
} from "@windrow/core/time";
import { type EncodedGroup, type PartFormatName, partFormat } from "@windrow/formats/encoding";
import { GROUP_SLOTS, type ShardWriter, windowSchema } from "@windrow/sinks/lake";
import type { PaneBatch } from "../ingest/pane-batch.js";
import { freeWritten } from "../log/free-buffers.js";
import { replayLog } from "../log/replay-log.js";
import type { StreamCounters } from "../stream-counters.js";
import type { WorkerContext } from "../worker-context.js";
import { PaneCache } from "./pane-cache.js";

export interface EngineHooks {
  /** Commits all that was read and staged so far, leaving the watermark where it is. */
  commit(): Promise<void>;
  /** Called with new places, some more than once, before their readings are committed. */
  onNewPlaces?(places: PlaceRange): Promise<void>;
}

/** Past this many staged files a commit is made, which bounds the size of its record. */
const MAX_FILES_PER_COMMIT = 4096;
const MAX_WINDOWS_PER_ROUND = 128;

/**
 * Keeps a shard's window parts in step with its readings log. A window is due while the log has
 * readings that its part lacks. Panes are only a cache of the log, so any order of readings gives
 * the same windows, and the worst order costs time but no more memory.
 */
export class WindowEngine {
  watermarkMs: number;
  private readonly windowing: Windowing;
  private readonly panes: PaneCache;
  /** The starts of open windows that are due. */
  private readonly due = new RangeSet();

  constructor(
    private readonly workerContext: WorkerContext,
    private readonly writer: ShardWriter,
    private readonly counters: StreamCounters,
    private readonly hooks: EngineHooks,
  ) {
    const { windowMs, slideMs, places } = writer.settings;
    this.windowing = parseWindowing(windowMs, slideMs);
    this.panes = new PaneCache(workerContext, this.windowing, places);
    this.watermarkMs = writer.summary.watermarkMs ?? -Infinity;
  }

  get hasDueWindows(): boolean {
    return !this.due.isEmpty;
  }

  /** Whether moving the watermark there would make final a window that has readings. */
  wouldClose(watermarkMs: number): boolean {
    const firstReadingMs = this.panes.firstStartMs;
    const firstStartMs = firstStartEndingAfter(this.windowing, firstReadingMs);
    const closingMs = Math.max(this.firstOpenMs, firstStartMs);
    return closingMs < firstStartEndingAfter(this.windowing, watermarkMs);
  }

  /** Reads the open windows' readings back after a restart. With `areDue`, all will be written. */
  async recover(areDue: boolean): Promise<void> {
    for await (const batch of this.replay({ fromMs: this.firstOpenMs, toMs: Infinity })) {
      await this.fold(batch);
      if (areDue) this.markDue(batch);
      await this.evictOldest(() => false);
    }
  }

  /** Takes in readings that have just been logged. Returns how many of them are late. */
  async add(batch: PaneBatch): Promise<number> {
    await this.fold(batch);
    this.markDue(batch);
    let lateCount = 0;
    for (const { startMs, count } of batch.periods) {
      const starts = startsHolding(this.windowing, startMs);
      const final = { ...starts, toMs: Math.min(starts.toMs, this.firstOpenMs) };
      if (final.fromMs >= final.toMs) continue;
      this.writer.markStale(final);
      lateCount += count;
    }
    return lateCount;
  }

  /**
   * Brings memory back within its budget. If `batch` has no rows in the oldest panes, the readings are
   * probably in order, so their windows are written now, while that is cheap, as provisional.
   */
  async evictAfter(batch: PaneBatch): Promise<void> {
    if (!this.panes.isOverBudget) return;
    const touched = new Set(batch.periods.map(({ startMs }) => startMs));
    await this.evictOldest((paneStartMs) => !touched.has(paneStartMs));
  }

  /** Moves the watermark, and stages the due windows that become final. The caller commits. */
  async advance(watermarkMs: number): Promise<void> {
    if (watermarkMs <= this.watermarkMs) return;
    await this.writeDue(firstStartEndingAfter(this.windowing, watermarkMs));
    this.watermarkMs = watermarkMs;
    this.counters.closeBefore(this.writer.shard, this.firstOpenMs);
    this.panes.dropBefore(this.firstOpenMs);
    this.panes.forgetClosedPlaces();
  }

  /** Stages the due windows that start before `toMs`. The caller commits. */
  async writeDue(toMs = Infinity): Promise<void> {
    const starts = { fromMs: -Infinity, toMs };
    for (let [first] = this.dueWindows(starts); first; [first] = this.dueWindows(starts)) {
      if (!this.isLoaded(first)) {
        await this.hooks.commit();
        await this.panes.load(first, (range) => this.replay(range));
      }
      await this.writeAll(this.leadingLoadedWindows(starts));
      if (this.writer.stagedCount >= MAX_FILES_PER_COMMIT) await this.hooks.commit();
    }
  }

  /** Gives the panes' memory back, for the process's other shards. */
  release(): void {
    this.panes.dropBefore(Infinity);
  }

  private get firstOpenMs(): number {
    return firstStartEndingAfter(this.windowing, this.watermarkMs);
  }

  private async fold(batch: PaneBatch): Promise<void> {
    const { places } = this.panes;
    const knownCount = places.size;
    this.panes.add(batch, this.firstOpenMs);
    if (places.size > knownCount) {
      await this.hooks.onNewPlaces?.(places.range(knownCount, places.size));
    }
  }

  private markDue({ periods }: PaneBatch): void {
    for (const { startMs } of periods) {
      const starts = startsHolding(this.windowing, startMs);
      this.due.add({ ...starts, fromMs: Math.max(starts.fromMs, this.firstOpenMs) });
    }
  }

  private async evictOldest(looksComplete: (paneStartMs: number) => boolean): Promise<void> {
    if (!this.panes.isOverBudget) return;
    for (const pane of this.panes.loadedPanes()) {
      if (!this.panes.isOverBudget) break;
      if (looksComplete(pane.startMs)) {
        const due = [...this.dueWindows(startsHolding(this.windowing, pane.startMs))];
        await this.writeAll(due.filter((times) => this.isLoaded(times)));
      }
      this.panes.evict(pane);
    }
    this.panes.forgetClosedPlaces();
  }

  private *dueWindows(starts: TimeRange): Generator<TimeRange> {
    const { windowMs, slideMs } = this.windowing;
    let startMs = this.due.firstFrom(starts.fromMs);
    for (; startMs < starts.toMs; startMs = this.due.firstFrom(startMs + slideMs)) {
      yield { fromMs: startMs, toMs: startMs + windowMs };
    }
  }

  private isLoaded(times: TimeRange): boolean {
    return this.panes.within(times).every((pane) => pane.isLoaded);
  }

  private leadingLoadedWindows(starts: TimeRange): TimeRange[] {
    const windows: TimeRange[] = [];
    for (const times of this.dueWindows(starts)) {
      if (!this.isLoaded(times) || windows.push(times) === MAX_WINDOWS_PER_ROUND) break;
    }
    return windows;
  }

  /** Several at a time, so that the workers have tasks while a file is opened or finished. */
  private writeAll(windows: readonly TimeRange[]): Promise<void> {
    const groupCount = groupCountOf(this.panes.places, this.writer.settings.format);
    const atOnce = Math.ceil(this.workerContext.depth / Math.max(1, groupCount));
    return forEachAtOnce(windows, atOnce, (times) => this.write(times));
  }

  private async write(times: TimeRange): Promise<void> {
    const { format, places } = this.writer.settings;
    const window = { times, panes: this.panes.within(times), places: this.panes.places };
    const groups = this.counters.addWindow(
      this.writer.shard,
      times.fromMs,
      mergeWindow(this.workerContext, window, format),
    );
    const contents = partFormat(format).assemble(windowSchema(places), freeWritten(groups));
    await this.writer.stageWindow(times.fromMs, contents);
    this.due.delete({ fromMs: times.fromMs, toMs: times.fromMs + this.windowing.slideMs });
  }

  private replay(range: TimeRange): AsyncIterable<PaneBatch> {
    return replayLog(this.workerContext, this.writer, range, this.windowing.paneMs);
  }
}

function groupCountOf(places: PlaceIndex, format: PartFormatName): number {
  return Math.ceil(places.size / GROUP_SLOTS[format]);
}

/** A window's rows, merged and encoded by the workers. Its panes must not change until it ends. */
async function* mergeWindow(
  { pool, depth, arena, idleListers }: WorkerContext,
  window: PaneWindow,
  format: PartFormatName,
): AsyncGenerator<EncodedGroup> {
  const groupSlots = GROUP_SLOTS[format];
  const groupCount = groupCountOf(window.places, format);
  const firstSlots = Array.from({ length: groupCount }, (_, group) => group * groupSlots);
  const groups = mapAhead(firstSlots, depth, async (firstSlot) => {
    const lister = idleListers.pop() ?? new TileLister(arena);
    const slice = sliceWindow(lister, window, firstSlot, groupSlots);
    const group = slice && (await pool.run("mergeGroup", { slice, format }));
    idleListers.push(lister);
    return group;
  });
  for await (const group of groups) if (group) yield group;
}
