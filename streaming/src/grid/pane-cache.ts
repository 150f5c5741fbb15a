import { WindrowError } from "@windrow/core/errors";
import { countWhile } from "@windrow/core/range-set";
import { contains, type TimeRange } from "@windrow/core/time";
import type { Windowing } from "@windrow/core/windowing";
import { formatCount } from "@windrow/core/wording";
import type { PlaceKind } from "@windrow/sinks/lake/schemas";
import type { Share } from "./group-by-period.js";
import { type OpenPlaces, openPlaces } from "./open-places.js";
import { Pane, type Quantity } from "./pane.js";
import type { PaneBatch } from "./pane-batch.js";
import { NO_TILE, TILE_BYTES, TILE_SLOTS } from "./tiles.js";
import type { Workshop } from "./workshop.js";

const MAX_OPEN_PANES = 2_000_000;

const QUANTITIES: Readonly<Record<PlaceKind, readonly Quantity[]>> = {
  point: ["value"],
  sensor: ["value", "x", "y"],
};

/** Roughly what a slot's coordinates and hash entry take. */
const PLACE_BYTES = 32;

/** Reading back from the log may take this much more memory, to need fewer passes over it. */
const REBUILD_ALLOWANCE = 1.75;

/** The panes of a shard's open windows, as many of them warm as its memory budget allows. */
export class PaneCache {
  places: OpenPlaces;
  /** In order of time. */
  private readonly panes: Pane[] = [];
  private warmBytes = 0;
  private largestPaneBytes = 0;

  constructor(
    private readonly workshop: Workshop,
    private readonly windowing: Windowing,
    private readonly placeKind: PlaceKind,
  ) {
    this.places = openPlaces(placeKind);
  }

  /** Infinity if there is no pane. */
  get firstStartMs(): number {
    return this.panes[0]?.startMs ?? Infinity;
  }

  get isOverBudget(): boolean {
    return this.warmBytes > this.budgetBytes;
  }

  within({ fromMs, toMs }: TimeRange): Pane[] {
    return this.panes.slice(this.countBefore(fromMs), this.countBefore(toMs));
  }

  /** Oldest first. */
  *warmPanes(): Generator<Pane> {
    for (const pane of this.panes) if (pane.isWarm) yield pane;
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
   * Warms the cold panes of `needed`, and as many later ones as should fit. `read` must give all
   * that the log has in a range.
   */
  async warm(needed: TimeRange, read: (range: TimeRange) => AsyncIterable<PaneBatch>) {
    const kept = this.panesThatFit(needed);
    const keptTimes = { fromMs: needed.fromMs, toMs: kept.at(-1)!.startMs + 1 };
    for (const pane of this.warmPanes()) if (!contains(keptTimes, pane.startMs)) this.cool(pane);
    this.forgetClosedPlaces();
    const cold = new Map(kept.filter((pane) => !pane.isWarm).map((pane) => [pane.startMs, pane]));
    for (const pane of cold.values()) this.warmEmpty(pane);
    const starts = [...cold.keys()];
    const range = { fromMs: starts[0]!, toMs: starts.at(-1)! + this.windowing.paneMs };
    for await (const batch of read(range)) {
      this.fold(batch, ({ startMs }) => cold.get(startMs));
      while (this.warmBytes > this.rebuildBytes && kept.at(-1)!.startMs >= needed.toMs) {
        this.cool(kept.pop()!);
      }
    }
  }

  cool(pane: Pane): void {
    this.warmBytes -= pane.sizeBytes;
    pane.cool();
  }

  /** Forgets the panes before `fromMs`, which no open window needs. */
  dropBefore(fromMs: number): void {
    for (const pane of this.panes.splice(0, this.countBefore(fromMs))) this.cool(pane);
  }

  /**
   * Where most slots belong to places that no warm pane has, starts the numbering afresh. That
   * cools every pane, so it waits until there is much to gain.
   */
  forgetClosedPlaces(): void {
    if (this.places.size * PLACE_BYTES < this.workshop.paneBudgetBytes / 16) return;
    const isUsed = new Int32Array(Math.ceil(this.places.size / TILE_SLOTS));
    let usedSlots = 0;
    for (const pane of this.panes) {
      const tiles = pane.extremes.get("value")?.tiles ?? [];
      for (let index = 0; index < tiles.length; index++) {
        if (tiles[index] !== NO_TILE && isUsed[index]!++ === 0) usedSlots += TILE_SLOTS;
      }
      if (usedSlots > this.places.size / 3) return;
    }
    for (const pane of this.panes) this.cool(pane);
    this.places = openPlaces(this.placeKind);
  }

  /** Enough for a window, the slide after it, and the pane that is filling. */
  private get budgetBytes(): number {
    const { windowMs, slideMs, paneMs } = this.windowing;
    const paneCount = (windowMs + Math.min(slideMs, windowMs)) / paneMs + 1;
    return Math.max(this.workshop.paneBudgetBytes, paneCount * this.largestPaneBytes);
  }

  private get rebuildBytes(): number {
    return this.budgetBytes * REBUILD_ALLOWANCE;
  }

  private fold(batch: PaneBatch, paneFor: (share: Share) => Pane | undefined): void {
    const slots = this.places.slotsOf(batch);
    let row = 0;
    for (const share of batch.shares) {
      const pane = paneFor(share);
      if (pane?.isWarm) {
        const bytesBefore = pane.sizeBytes;
        pane.fold(batch, slots, row, row + share.count);
        this.warmBytes += pane.sizeBytes - bytesBefore;
        this.largestPaneBytes = Math.max(this.largestPaneBytes, pane.sizeBytes);
      }
      row += share.count;
    }
  }

  /** A pane that is new to the log starts warm, unless one batch has brought too many. */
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
    if (this.warmBytes <= this.rebuildBytes) this.warmEmpty(pane);
    return pane;
  }

  private warmEmpty(pane: Pane): void {
    pane.warm(this.workshop.arena, QUANTITIES[this.placeKind]);
    this.warmBytes += pane.sizeBytes;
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
