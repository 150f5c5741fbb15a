import { WindrowError } from "@windrow/core/errors";
import { NO_TILE, Pane, TILE_BYTES, TILE_SLOTS } from "@windrow/core/panes";
import { type PlaceIndex, type PlaceKind, placeIndex } from "@windrow/core/places";
import { contains, countWhile, type TimeRange, type Windowing } from "@windrow/core/time";
import { formatCount } from "@windrow/core/wording";
import type { PeriodRows } from "../ingest/group-by-period.js";
import type { PaneBatch } from "../ingest/pane-batch.js";
import type { WorkerContext } from "../worker-context.js";

const MAX_OPEN_PLACES = 16_000_000;
const MAX_OPEN_PANES = 2_000_000;

/** Roughly what a slot's coordinates and hash entry take. */
const PLACE_BYTES = 32;

/** Reading back from the log may take this much more memory, to need fewer passes over it. */
const REBUILD_ALLOWANCE = 1.75;

/** The panes of a shard's open windows, as many of them loaded as its memory budget allows. */
export class PaneCache {
  places: PlaceIndex;
  /** In order of time. */
  private readonly panes: Pane[] = [];
  private loadedBytes = 0;
  private largestPaneBytes = 0;

  constructor(
    private readonly workerContext: WorkerContext,
    private readonly windowing: Windowing,
    private readonly placeKind: PlaceKind,
  ) {
    this.places = placeIndex(placeKind);
  }

  /** Infinity if there is no pane. */
  get firstStartMs(): number {
    return this.panes[0]?.startMs ?? Infinity;
  }

  get isOverBudget(): boolean {
    return this.loadedBytes > this.budgetBytes;
  }

  within({ fromMs, toMs }: TimeRange): Pane[] {
    return this.panes.slice(this.countBefore(fromMs), this.countBefore(toMs));
  }

  /** Oldest first. */
  *loadedPanes(): Generator<Pane> {
    for (const pane of this.panes) if (pane.isLoaded) yield pane;
  }

  /** Folds in readings that are new to the cache, from `fromMs` on. */
  add(batch: PaneBatch, fromMs: number): void {
    this.fold(batch, ({ startMs, count }) => {
      if (startMs < fromMs) return undefined;
      const pane = this.paneAt(startMs);
      pane.readingCount += count;
      return pane;
    });
  }

  /**
   * Reloads the evicted panes of `needed`, and as many later ones as should fit. `read` must give all
   * that the log has in a range.
   */
  async load(needed: TimeRange, read: (range: TimeRange) => AsyncIterable<PaneBatch>) {
    const kept = this.panesThatFit(needed);
    const keptTimes = { fromMs: needed.fromMs, toMs: kept.at(-1)!.startMs + 1 };
    for (const pane of this.loadedPanes()) if (!contains(keptTimes, pane.startMs)) this.evict(pane);
    this.forgetClosedPlaces();
    const evicted = new Map(
      kept.filter((pane) => !pane.isLoaded).map((pane) => [pane.startMs, pane]),
    );
    for (const pane of evicted.values()) this.loadEmpty(pane);
    const starts = [...evicted.keys()];
    const range = { fromMs: starts[0]!, toMs: starts.at(-1)! + this.windowing.paneMs };
    for await (const batch of read(range)) {
      this.fold(batch, ({ startMs }) => evicted.get(startMs));
      while (this.loadedBytes > this.rebuildBytes && kept.at(-1)!.startMs >= needed.toMs) {
        this.evict(kept.pop()!);
      }
    }
  }

  evict(pane: Pane): void {
    this.loadedBytes -= pane.sizeBytes;
    pane.evict();
  }

  /** Forgets the panes before `fromMs`, which no open window needs. */
  dropBefore(fromMs: number): void {
    for (const pane of this.panes.splice(0, this.countBefore(fromMs))) this.evict(pane);
  }

  /**
   * Where most slots belong to places that no loaded pane has, renumbers the places. That
   * evicts every pane, so it is done only when it frees much memory.
   */
  forgetClosedPlaces(): void {
    if (this.places.size * PLACE_BYTES < this.workerContext.paneBudgetBytes / 16) return;
    const isUsed = new Int32Array(Math.ceil(this.places.size / TILE_SLOTS));
    let usedSlots = 0;
    for (const pane of this.panes) {
      const tiles = pane.extents.get("value")?.tiles ?? [];
      for (let index = 0; index < tiles.length; index++) {
        if (tiles[index] !== NO_TILE && isUsed[index]!++ === 0) usedSlots += TILE_SLOTS;
      }
      if (usedSlots > this.places.size / 3) return;
    }
    for (const pane of this.panes) this.evict(pane);
    this.places = placeIndex(this.placeKind);
  }

  /** Enough for a window, the slide after it, and the pane that is filling. */
  private get budgetBytes(): number {
    const { windowMs, slideMs, paneMs } = this.windowing;
    const paneCount = (windowMs + Math.min(slideMs, windowMs)) / paneMs + 1;
    return Math.max(this.workerContext.paneBudgetBytes, paneCount * this.largestPaneBytes);
  }

  private get rebuildBytes(): number {
    return this.budgetBytes * REBUILD_ALLOWANCE;
  }

  private fold(batch: PaneBatch, paneFor: (period: PeriodRows) => Pane | undefined): void {
    const slots = this.places.slotsOf(batch);
    if (this.places.size > MAX_OPEN_PLACES) throw tooManyPlaces(this.placeKind);
    let row = 0;
    for (const period of batch.periods) {
      const pane = paneFor(period);
      if (pane?.isLoaded) {
        const bytesBefore = pane.sizeBytes;
        pane.fold(batch, slots, row, row + period.count);
        this.loadedBytes += pane.sizeBytes - bytesBefore;
        this.largestPaneBytes = Math.max(this.largestPaneBytes, pane.sizeBytes);
      }
      row += period.count;
    }
  }

  /** A pane that is new to the log starts loaded, unless one batch has brought too many. */
  private paneAt(startMs: number): Pane {
    const index = this.countBefore(startMs);
    if (this.panes[index]?.startMs === startMs) return this.panes[index];
    if (this.panes.length >= MAX_OPEN_PANES) {
      throw new WindrowError(
        `The readings fall in more than the limit of ${formatCount(MAX_OPEN_PANES)} open panes; ` +
          "choose a longer --slide, or add --time arrival if these are not real times.",
      );
    }
    const pane = new Pane(startMs);
    this.panes.splice(index, 0, pane);
    if (this.loadedBytes <= this.rebuildBytes) this.loadEmpty(pane);
    return pane;
  }

  private loadEmpty(pane: Pane): void {
    pane.load(this.workerContext.arena, this.placeKind);
    this.loadedBytes += pane.sizeBytes;
  }

  private panesThatFit({ fromMs, toMs }: TimeRange): Pane[] {
    const fitting: Pane[] = [];
    let sizeBytes = 0;
    for (const pane of this.within({ fromMs, toMs: Infinity })) {
      const slotCount = Math.min(pane.readingCount, this.places.size || Infinity);
      sizeBytes += pane.sizeBytes || Math.ceil(slotCount / TILE_SLOTS) * TILE_BYTES.thin;
      if (sizeBytes > this.rebuildBytes && pane.startMs >= toMs) break;
      fitting.push(pane);
    }
    return fitting;
  }

  private countBefore(timeMs: number): number {
    return countWhile(this.panes, (pane) => pane.startMs < timeMs);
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
