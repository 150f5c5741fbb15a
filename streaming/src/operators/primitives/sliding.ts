import { formatDuration } from "@windrow/core/duration";
import { UsageError } from "@windrow/core/errors";
import { floorTo } from "@windrow/core/time";
import { firstStartEndingAfter, type Windowing } from "@windrow/core/windowing";
import type { Batching, Message, Operator, Progress, Slice, Step } from "../operator.js";

/**
 * What a sliding window holds. Panes are known by their start. They fill in any order, then enter
 * the window and leave it oldest first.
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
): Operator<In, Out> {
  const isWindow = windowing !== EACH_BATCH;
  return {
    stateName: `${name} of ${isWindow ? `windows of ${describe(windowing)}` : "each batch"}`,
    rebatch: (batching) => (isWindow ? windowBatching(windowing, batching) : {}),
    start({ saved }) {
      const { cursor, panes } = (saved ?? {}) as { cursor?: Cursor; panes?: unknown };
      return new Slider(windowing, openPanes(panes), cursor);
    },
  };
}

interface Cursor {
  /** The panes that have not entered yet. */
  readonly waiting: Set<number>;
  lastEnteredMs: number;
  /** Every window that starts before this is done. */
  nextStartMs: number;
}

class Slider<In, Out> implements Step<In, Out> {
  constructor(
    private readonly windowing: Windowing,
    private readonly panes: Panes<In, Out>,
    private readonly cursor: Cursor = {
      waiting: new Set(),
      lastEnteredMs: -Infinity,
      nextStartMs: -Number.MAX_VALUE,
    },
  ) {}

  add({ endMs, items }: Slice<In>): [] {
    const paneMs = floorTo(endMs - 1, this.windowing.paneMs);
    const isBetweenWindows = firstStartEndingAfter(this.windowing, paneMs) > paneMs;
    if (isBetweenWindows) return [];
    this.cursor.waiting.add(paneMs);
    this.panes.add(paneMs, items);
    return [];
  }

  /** The last progress also brings out incomplete windows, until every pane has been in one. */
  *advance(progress: Progress): Iterable<Message<Out>> {
    const { cursor, panes } = this;
    const newestFirst = [...cursor.waiting].sort((a, b) => b - a);
    for (;;) {
      const startMs = this.nextStart(newestFirst.at(-1));
      if (startMs === undefined) break;
      const endMs = startMs + this.windowing.windowMs;
      if (endMs > progress.completeMs && !(progress.isLast && newestFirst.length > 0)) break;
      panes.leaveBefore(startMs);
      while ((newestFirst.at(-1) ?? Infinity) < endMs) this.enter(newestFirst.pop()!);
      cursor.nextStartMs = startMs + this.windowing.slideMs;
      for (const items of panes.read()) yield { endMs, items };
      if (endMs <= progress.completeMs) yield { completeMs: endMs };
    }
    yield progress;
  }

  save(): unknown {
    return { cursor: this.cursor, panes: this.panes.save() };
  }

  /** The start of the next window that holds a pane, so a gap of any length costs nothing. */
  private nextStart(oldestWaitingMs: number | undefined): number | undefined {
    const { lastEnteredMs, nextStartMs } = this.cursor;
    if (lastEnteredMs >= nextStartMs) return nextStartMs;
    if (oldestWaitingMs === undefined) return undefined;
    return Math.max(nextStartMs, firstStartEndingAfter(this.windowing, oldestWaitingMs));
  }

  private enter(paneMs: number): void {
    this.cursor.waiting.delete(paneMs);
    this.cursor.lastEnteredMs = paneMs;
    this.panes.enter(paneMs);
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
