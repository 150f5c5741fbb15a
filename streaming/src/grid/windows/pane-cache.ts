import { WindrowError } from "@windrow/core/errors";
import { type PaneBatch, PaneSet } from "@windrow/core/panes";
import type { PlaceKind } from "@windrow/core/places";
import {
  ceilTo,
  floorTo,
  intersect,
  RangeSet,
  type TimeRange,
  type Windowing,
} from "@windrow/core/time";
import { formatCount } from "@windrow/core/wording";
import type { WorkerContext } from "../worker-context.js";

const MAX_OPEN_PLACES = 16_000_000;

/** Reading back from the log may take this much more memory, to need fewer passes over it. */
const RELOAD_ALLOWANCE = 1.75;

/** Cells that come in order gain nothing from more of the budget than makes a full part. */
const IN_ORDER_SHARE = 1 / 3;

/** An eviction frees at least this share, or else the next waits until so much more is in use. */
const EVICTED_SHARE = 1 / 8;

/** A batch is folded this many panes at a time, since each pane of tiles takes memory. */
const PANES_AT_ONCE = 64;

/**
 * The panes of a shard's open windows, as many of them as its memory budget allows. The others are
 * evicted: memory holds nothing of them, and they must be read back from the log to be used.
 */
export class PaneCache {
  readonly panes: PaneSet;
  private readonly evicted = new RangeSet();
  /** The end of the latest pane there has been. */
  private endMs = -Infinity;
  /** What the last eviction could not free. */
  private leftBytes = 0;
  /** Whether no batch has begun more than a window before the end of those before it. */
  private isInOrder = true;

  constructor(
    private readonly workerContext: WorkerContext,
    private readonly windowing: Windowing,
    private readonly placeKind: PlaceKind,
  ) {
    this.panes = new PaneSet(workerContext.arena, windowing, placeKind, workerContext.densePlaces);
  }

  /** No open reading is earlier. Infinity if there is none. */
  get firstMs(): number {
    return Math.min(this.panes.firstFrom(-Infinity), this.evicted.firstFrom(-Infinity));
  }

  get isOverBudget(): boolean {
    const { table, sizeBytes } = this.panes;
    return (
      sizeBytes > this.limitBytes(1) ||
      (this.isInOrder && table.sizeBytes > this.limitBytes(IN_ORDER_SHARE))
    );
  }

  /** The first times from `fromMs` on that are evicted. */
  nextEvicted(fromMs: number): TimeRange | undefined {
    return this.evicted.within({ fromMs, toMs: Infinity })[0];
  }

  /** Folds in readings that are new to the cache, from `fromMs` on. */
  add(batch: PaneBatch, fromMs: number): void {
    if (batch.panes.startMs[0]! < this.endMs - this.windowing.windowMs) this.isInOrder = false;
    this.endMs = Math.max(
      this.endMs,
      (batch.panes.startMs.at(-1) ?? -Infinity) + this.windowing.paneMs,
    );
    this.fold(batch, this.whileThereIsRoom(batch, fromMs));
  }

  /**
   * Reloads the evicted panes of `needed`, and as many later ones as fit. `read` must give all that
   * the log has in a set of times, which shrinks as memory fills.
   */
  async load(
    needed: TimeRange,
    read: (times: RangeSet) => AsyncIterable<PaneBatch>,
    signal: AbortSignal,
  ): Promise<void> {
    this.evictLoaded({ fromMs: -Infinity, toMs: needed.fromMs });
    this.panes.forgetUnusedPlaces();
    this.leftBytes = 0;
    const wanted = new RangeSet(this.evicted.within({ fromMs: needed.fromMs, toMs: Infinity }));
    for (const times of wanted) this.evicted.delete(times);

    const keptToMs =
      needed.toMs +
      floorTo(this.windowing.windowMs * (RELOAD_ALLOWANCE - 1), this.windowing.paneMs);
    const trim = () => {
      if (this.panes.sizeBytes <= this.limitBytes(RELOAD_ALLOWANCE)) return;
      const later = this.laterThanFit(keptToMs, RELOAD_ALLOWANCE);
      this.evict(later);
      wanted.delete(later);
      this.leftBytes = this.panes.sizeBytes;
    };
    function* trimming(batch: PaneBatch) {
      for (const step of stepsOf(batch)) {
        yield* wanted.within(step);
        trim();
      }
    }
    for await (const batch of read(wanted)) {
      if (signal.aborted) break;
      this.fold(batch, trimming(batch));
    }
    if (signal.aborted) for (const times of wanted) this.evict(times);
    this.leftBytes = 0;
  }

  /** Evicts the panes before `kept`, and if that is not enough, the latest of those after it. */
  evictAround(kept: TimeRange): void {
    this.evictLoaded({ fromMs: -Infinity, toMs: kept.fromMs });
    this.evictLoaded(this.laterThanFit(kept.toMs, 1));
    this.panes.forgetUnusedPlaces();
    this.leftBytes = this.panes.sizeBytes;
  }

  /** Forgets the panes before `toMs`, which no open window needs. */
  dropBefore(toMs: number): void {
    this.panes.drop({ fromMs: -Infinity, toMs });
    this.evicted.delete({ fromMs: -Infinity, toMs });
    this.panes.forgetUnusedPlaces();
    this.leftBytes = Math.min(this.leftBytes, this.panes.sizeBytes);
  }

  private limitBytes(allowance: number): number {
    return Math.max(
      allowance * this.workerContext.paneBudgetBytes,
      (1 + EVICTED_SHARE) * this.leftBytes,
    );
  }

  private laterThanFit(keptToMs: number, allowance: number): TimeRange {
    const fittingBytes = (1 - EVICTED_SHARE) * allowance * this.workerContext.paneBudgetBytes;
    return { fromMs: Math.max(keptToMs, this.panes.endWithin(fittingBytes)), toMs: Infinity };
  }

  private fold(batch: PaneBatch, wanted: Iterable<TimeRange>): void {
    this.panes.add(batch, wanted);
    if (this.panes.places.size > MAX_OPEN_PLACES) throw tooManyPlaces(this.placeKind);
  }

  /** The loaded times of a batch. If it alone fills the memory, its later panes are evicted. */
  private *whileThereIsRoom(batch: PaneBatch, fromMs: number): Generator<TimeRange> {
    const fullBytes = this.panes.sizeBytes + this.limitBytes(1);
    for (const step of stepsOf(batch)) {
      const times = intersect(step, { fromMs, toMs: Infinity });
      if (this.panes.sizeBytes > fullBytes) this.evict(times);
      yield* this.evicted.outside(times);
    }
  }

  private evictLoaded(times: TimeRange): void {
    this.evict({ ...times, fromMs: this.panes.firstFrom(times.fromMs) });
  }

  private evict({ fromMs, toMs }: TimeRange): void {
    const times = { fromMs, toMs: Math.min(ceilTo(toMs, this.windowing.paneMs), this.endMs) };
    if (times.fromMs >= times.toMs) return;
    this.panes.drop(times);
    this.evicted.add(times);
  }
}

/** Times that cover a batch's panes, in order. */
function* stepsOf(batch: PaneBatch): Generator<TimeRange> {
  const { startMs } = batch.panes;
  const step = "cells" in batch ? 64 * PANES_AT_ONCE : PANES_AT_ONCE;
  for (let first = 0; first < startMs.length; first += step) {
    yield { fromMs: startMs[first]!, toMs: startMs[first + step] ?? startMs.at(-1)! + 1 };
  }
}

function tooManyPlaces(kind: PlaceKind): WindrowError {
  const advice =
    kind === "point"
      ? "snap jittering coordinates to a grid with --cell"
      : "check that --sensor names the right column";
  return new WindrowError(
    `The open windows have more than the limit of ${formatCount(MAX_OPEN_PLACES)} places; ` +
      `${advice}, or share the places among the members of a --group.`,
  );
}
