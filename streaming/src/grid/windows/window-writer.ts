import type { Logger } from "@windrow/core/logger";
import {
  ceilTo,
  cover,
  firstStartEndingAfter,
  overlaps,
  RangeSet,
  type TimeRange,
  timesOfWindows,
  type Windowing,
} from "@windrow/core/time";
import {
  MAX_UNPACKED_WINDOWS,
  markPacked,
  type PartStager,
  packWindows,
  type ShardWriter,
  type WindowPiece,
} from "@windrow/sinks/lake";
import { replayLog } from "../log/replay-log.js";
import type { StreamCounters } from "../stream-counters.js";
import type { WorkerContext } from "../worker-context.js";
import { mergeWindows } from "./merge-windows.js";
import { OpenParts } from "./open-parts.js";
import type { PaneCache } from "./pane-cache.js";

/** Past this many staged files a commit is made, which bounds its record and how long it takes. */
const MAX_FILES_PER_COMMIT = 1024;

export interface WritingContext {
  readonly workerContext: WorkerContext;
  readonly writer: ShardWriter;
  readonly counters: StreamCounters;
  /** Stops the writing after the window in hand. The rest stays due. */
  readonly signal: AbortSignal;
  readonly logger: Logger;
  /** Commits all that was read and staged so far, leaving the watermark where it is. */
  commit(): Promise<void>;
}

/**
 * Writes a shard's due windows: those open ones whose parts lack readings that the log has. A part
 * is never changed, only replaced, so if one of its windows is due then all are.
 */
export class WindowWriter {
  readonly parts: OpenParts;
  private readonly due = new RangeSet();
  private readonly windowing: Windowing;
  /** How many windows were written since the watermark was last settled, as far as it matters. */
  private recentCount = 0;

  constructor(
    private readonly context: WritingContext,
    private readonly cache: PaneCache,
  ) {
    this.parts = new OpenParts(context.writer);
    this.windowing = cache.panes.windowing;
  }

  get hasDue(): boolean {
    return !this.due.isEmpty;
  }

  isDueBefore(toMs: number): boolean {
    return this.due.firstFrom(-Infinity) < toMs;
  }

  markDue(starts: TimeRange): void {
    if (starts.fromMs < starts.toMs) this.due.add(this.parts.widen(starts));
  }

  /** Whether the windows written lately and those due in `starts` are too many for a part each. */
  shouldPack(starts: TimeRange): boolean {
    const { slideMs } = this.windowing;
    const { panes } = this.cache;
    let count = this.recentCount;
    for (const range of this.due.within(starts)) {
      const evicted = this.cache.nextEvicted(range.fromMs);
      if (evicted && overlaps(evicted, timesOfWindows(this.windowing, range))) {
        count += (range.toMs - range.fromMs) / slideMs;
      } else {
        let startMs = panes.firstStartFrom(range.fromMs);
        for (; startMs < range.toMs && count <= MAX_UNPACKED_WINDOWS; count++)
          startMs = panes.firstStartFrom(startMs + slideMs);
      }
      if (count > MAX_UNPACKED_WINDOWS) break;
    }
    return this.context.writer.isPacked && count > MAX_UNPACKED_WINDOWS;
  }

  forgetRecent(): void {
    this.recentCount = 0;
  }

  /** Stages the due windows in `starts`, reading panes back from the log as they are needed. */
  async writeAll(starts: TimeRange, isPacked = this.shouldPack(starts)): Promise<void> {
    const { workerContext, writer, signal, commit } = this.context;
    const whole = this.due.within(starts).reduce(cover, { fromMs: Infinity, toMs: -Infinity });
    const report = (doneMs: number) => this.report(whole, doneMs);
    for (
      let fromMs = whole.fromMs;
      fromMs < whole.toMs && !signal.aborted;
      fromMs = this.due.firstFrom(fromMs)
    ) {
      if (await this.writeRun({ fromMs, toMs: whole.toMs }, isPacked, report)) continue;
      await commit();
      const read = (times: RangeSet) =>
        replayLog(workerContext, writer, times, () => this.cache.panes.batching);
      await this.cache.load({ fromMs, toMs: fromMs + this.windowing.windowMs }, read, signal);
    }
  }

  /** Stages those of the due windows in `starts` whose panes are loaded. */
  async writeLoaded(starts: TimeRange): Promise<void> {
    const isPacked = this.shouldPack(starts);
    for (
      let fromMs = this.due.firstFrom(starts.fromMs);
      fromMs < starts.toMs && !this.context.signal.aborted;
      fromMs = this.due.firstFrom(fromMs)
    ) {
      const wasWritten = await this.writeRun({ ...starts, fromMs }, isPacked);
      if (!wasWritten)
        fromMs = ceilTo(this.cache.nextEvicted(fromMs)!.toMs, this.windowing.slideMs);
    }
  }

  /** Writes windows until one lacks a pane, or has a part that stays. False if the first lacks one. */
  private async writeRun(
    starts: TimeRange,
    isPacked: boolean,
    report?: (doneMs: number) => void,
  ): Promise<boolean> {
    const { writer, counters, signal, commit } = this.context;
    const { fromMs } = starts;
    const evictedMs = this.cache.nextEvicted(fromMs)?.fromMs ?? Infinity;
    const loadedToMs = Math.min(starts.toMs, firstStartEndingAfter(this.windowing, evictedMs));
    if (loadedToMs <= fromMs) return false;

    const run = { fromMs, toMs: this.parts.endOfDue({ fromMs, toMs: loadedToMs }, this.due) };
    if (isPacked) await markPacked(writer.lake);
    const stage: PartStager = (startMs, contents) => writer.stageWindow(startMs, contents);
    for await (const part of packWindows(
      this.piecesOf(run, isPacked),
      { ...writer.settings, isPacked },
      stage,
    )) {
      counters.addWindows(part.windows);
      counters.addRows(
        part.rowCount - this.parts.replace({ starts: part.starts, rowCount: part.rowCount }),
      );
      this.recentCount +=
        new RangeSet(part.windows.slice(0, MAX_UNPACKED_WINDOWS + 1)).lengthMs /
        this.windowing.slideMs;
      this.due.delete({ fromMs, toMs: part.starts.toMs });
      report?.(part.starts.toMs);
      if (signal.aborted) return true;
      if (writer.stagedCount >= MAX_FILES_PER_COMMIT) await commit();
    }
    if (!signal.aborted) this.due.delete(run);
    return true;
  }

  /** They end early, with a whole window, if the run is stopped. */
  private async *piecesOf(starts: TimeRange, isPacked: boolean): AsyncGenerator<WindowPiece> {
    const { workerContext, writer, signal } = this.context;
    let doneToMs = -Infinity;
    for await (const piece of mergeWindows(workerContext, this.cache.panes, starts, {
      format: writer.settings.format,
      isPacked,
    })) {
      if (signal.aborted && piece.starts[0]!.fromMs >= doneToMs) return;
      doneToMs = piece.starts.at(-1)!.toMs;
      yield piece;
    }
  }

  private report({ fromMs, toMs }: TimeRange, doneMs: number): void {
    const { slideMs } = this.windowing;
    const [done, total] = [(doneMs - fromMs) / slideMs, (toMs - fromMs) / slideMs];
    this.context.logger.progress?.({ task: "Writing windows", done, total, unit: "window" });
  }
}
