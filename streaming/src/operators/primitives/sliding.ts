import { UsageError } from "@windrow/core/errors";
import { firstStartEndingAfter, floorTo, formatDuration, type Windowing } from "@windrow/core/time";
import type { Batching, Message, Operator, Progress, Slice, Step } from "../operator.js";
import type { StoredWindow } from "../run/stored-state.js";
import { TimeQueue } from "../time-queue.js";

/**
 * What a sliding window holds. Panes are known by their start. They fill in any order, then enter
 * the window and leave it oldest first. Late items make a pane that enters out of turn, perhaps
 * with the start of one that is already in.
 */
export interface Panes<In, Out> {
  add(paneMs: number, items: readonly In[]): void;
  enter(paneMs: number): void;
  leaveBefore(timeMs: number): void;
  /** The window's output, in one or more arrays that it will not change later. */
  read(): Iterable<readonly Out[]>;
  save(): unknown;
}

/** Windows that each hold the last millisecond of one batch, and so that batch alone. */
export const EACH_BATCH: Windowing = { windowMs: 1, slideMs: 1, paneMs: 1 };

/** The operator behind every window and every per-batch result. It skips windows with no batch. */
export function sliding<In, Out>(
  name: string,
  windowing: Windowing,
  openPanes: (saved: unknown) => Panes<In, Out>,
  definition?: string,
): Operator<In, Out> {
  const isWindow = windowing !== EACH_BATCH;
  return {
    stateName: `${name} of ${isWindow ? `windows of ${describe(windowing)}` : "each batch"}`,
    definition,
    rebatch: (batching) => (isWindow ? windowBatching(windowing, batching) : {}),
    start(context) {
      const saved = context.saved as StoredWindow | undefined;
      return new SlidingStep(windowing, openPanes(saved?.panes), saved);
    },
  };
}

class SlidingStep<In, Out> implements Step<In, Out> {
  /** The panes that have not entered yet. */
  private readonly waiting: TimeQueue;
  private lastEnteredMs: number;
  /** Every window that starts before this is done. */
  private nextStartMs: number;

  constructor(
    private readonly windowing: Windowing,
    private readonly panes: Panes<In, Out>,
    saved?: StoredWindow,
  ) {
    this.waiting = new TimeQueue(saved?.waiting);
    this.lastEnteredMs = saved?.lastEnteredMs ?? -Infinity;
    this.nextStartMs = saved?.nextStartMs ?? -Number.MAX_VALUE;
  }

  add(slice: Slice<In>): [] {
    const paneMs = this.paneOf(slice);
    const isBetweenWindows = firstStartEndingAfter(this.windowing, paneMs) > paneMs;
    if (isBetweenWindows) return [];
    this.waiting.put(paneMs);
    this.panes.add(paneMs, slice.items);
    return [];
  }

  addLate(slice: Slice<In>): [] {
    return this.paneOf(slice) < this.nextStartMs ? [] : this.add(slice);
  }

  /** The last progress also brings out incomplete windows, until every pane has been in one. */
  *advance(progress: Progress): Iterable<Message<Out>> {
    const { panes, waiting } = this;
    for (let startMs = this.nextStart(); startMs !== undefined; startMs = this.nextStart()) {
      const endMs = startMs + this.windowing.windowMs;
      const isComplete = endMs <= progress.completeMs;
      if (!isComplete && (!progress.isLast || waiting.isEmpty)) break;
      panes.leaveBefore(startMs);
      while (waiting.oldestMs < endMs) {
        const paneMs = waiting.take();
        panes.enter(paneMs);
        this.lastEnteredMs = Math.max(this.lastEnteredMs, paneMs);
      }
      this.nextStartMs = startMs + this.windowing.slideMs;
      for (const items of panes.read()) yield { endMs, items };
      if (isComplete) yield { completeMs: endMs };
    }
    this.closeEmptyWindows(progress);
    yield progress;
  }

  save(): StoredWindow {
    const { lastEnteredMs, nextStartMs } = this;
    return {
      waiting: this.waiting.toArray(),
      lastEnteredMs,
      nextStartMs,
      panes: this.panes.save(),
    };
  }

  private paneOf({ endMs }: Slice<In>): number {
    return floorTo(endMs - 1, this.windowing.paneMs);
  }

  /** A complete window that was skipped must not come out for a late item. */
  private closeEmptyWindows({ completeMs }: Progress): void {
    if (!Number.isFinite(completeMs)) return;
    this.nextStartMs = Math.max(
      this.nextStartMs,
      firstStartEndingAfter(this.windowing, completeMs),
    );
  }

  /** The start of the next window that holds a pane, so a gap of any length costs nothing. */
  private nextStart(): number | undefined {
    const { lastEnteredMs, nextStartMs, waiting } = this;
    if (lastEnteredMs >= nextStartMs) return nextStartMs;
    if (waiting.isEmpty) return undefined;
    return Math.max(nextStartMs, firstStartEndingAfter(this.windowing, waiting.oldestMs));
  }
}

function windowBatching(windowing: Windowing, { intervalMs }: Batching): Partial<Batching> {
  if (windowing.paneMs % intervalMs !== 0) {
    throw new UsageError(
      `A window of ${describe(windowing)} is not a whole number of ` +
        `${formatDuration(intervalMs)} batches; change it, or make the stream with ` +
        `{ batch: "${formatDuration(windowing.paneMs)}" }.`,
    );
  }
  return { intervalMs: windowing.slideMs, spanMs: windowing.windowMs };
}

function describe({ windowMs, slideMs }: Windowing): string {
  return `${formatDuration(windowMs)} every ${formatDuration(slideMs)}`;
}
