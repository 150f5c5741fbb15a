import type { Slots } from "../../places/place-index.js";
import type { TimeRange } from "../../time/instants.js";
import { countWhile } from "../../time/range-set.js";
import { type Cells, countCellsBefore, viewCells } from "../cells/cells.js";
import { type ByQuantity, type Quantity, quantitiesOf } from "../quantities.js";
import { NO_TILE, TILE_SLOTS } from "./tile.js";
import type { TileArena } from "./tile-arena.js";
import { TiledExtents } from "./tiled-extents.js";

/** Roughly what a pane's objects take. */
const PANE_OVERHEAD_BYTES = 512;

interface Pane {
  readonly startMs: number;
  readonly extents: Partial<Record<Quantity, TiledExtents>>;
}

/** Panes of many places, each held in tiles that are merged with SIMD. */
export class TiledPanes {
  sizeBytes = 0;
  /** In order of time. */
  private readonly panes: Pane[] = [];

  constructor(private readonly arena: TileArena) {}

  /** Adds the rows from `firstRow` to before `endRow`, which all lie in one pane. */
  addRows(
    paneMs: number,
    slots: Slots,
    values: ByQuantity<Float64Array>,
    firstRow: number,
    endRow: number,
  ): void {
    this.change(paneMs, values, (extents, column) => extents.fold(slots, column, firstRow, endRow));
  }

  /** They must be sorted by pane. */
  addCells(all: Cells): void {
    for (let first = 0, end = 0; first < all.slots.length; first = end) {
      const paneMs = all.paneMs[first]!;
      end = countCellsBefore(all, paneMs + 1);
      const { slots, extents } = viewCells(all, first, end);
      this.change(paneMs, extents, (tiled, states) => tiled.merge(slots, states));
    }
  }

  drop({ fromMs, toMs }: TimeRange): void {
    const first = this.countBefore(fromMs);
    for (const pane of this.panes.splice(first, this.countBefore(toMs) - first)) {
      this.sizeBytes -= sizeOf(pane);
      for (const extents of Object.values(pane.extents)) extents.release();
    }
  }

  firstFrom(ms: number): number {
    return this.panes[this.countBefore(ms)]?.startMs ?? Infinity;
  }

  /** The latest time before which the panes take no more than `sizeBytes`. */
  endWithin(sizeBytes: number): number {
    let leftBytes = sizeBytes;
    for (const pane of this.panes) {
      leftBytes -= sizeOf(pane);
      if (leftBytes < 0) return pane.startMs;
    }
    return Infinity;
  }

  /** Whether one of the latest panes has tiles for so many places. */
  hasPaneOf(placeCount: number): boolean {
    return this.panes
      .slice(-2)
      .some(({ extents }) => extents.value!.hasTiles(placeCount / TILE_SLOTS));
  }

  /** At least as many as the slots that have readings. */
  countUsedSlots(slotCount: number): number {
    const isUsed = new Uint8Array(Math.ceil(slotCount / TILE_SLOTS));
    for (const { extents } of this.panes) {
      const { tiles } = extents.value!;
      for (let index = 0; index < tiles.length; index++)
        if (tiles[index] !== NO_TILE) isUsed[index] = 1;
    }
    return TILE_SLOTS * isUsed.reduce((sum, one) => sum + one, 0);
  }

  /** Moves what each slot holds to the slot that `slotOf` gives for it. */
  renumber(slotOf: (slot: number) => number): void {
    for (const { startMs, extents } of this.panes)
      this.change(startMs, extents, (own) => own.renumber(slotOf));
  }

  /** For each quantity, its tiles in each of the panes in `times` that have it. */
  tilesWithin({ fromMs, toMs }: TimeRange): ByQuantity<Int32Array[]> {
    const tiles: Partial<Record<Quantity, Int32Array[]>> = {};
    for (const pane of this.panes.slice(this.countBefore(fromMs), this.countBefore(toMs))) {
      for (const [quantity, extents] of quantitiesOf(pane.extents)) {
        tiles[quantity] ??= [];
        tiles[quantity].push(extents.tiles);
      }
    }
    return tiles;
  }

  private change<Input>(
    startMs: number,
    inputs: ByQuantity<Input>,
    apply: (extents: TiledExtents, input: Input) => void,
  ): void {
    const index = this.countBefore(startMs);
    if (this.panes[index]?.startMs === startMs) this.sizeBytes -= sizeOf(this.panes[index]);
    else this.panes.splice(index, 0, { startMs, extents: {} });
    const pane = this.panes[index]!;
    for (const [quantity, input] of quantitiesOf(inputs)) {
      pane.extents[quantity] ??= new TiledExtents(this.arena);
      apply(pane.extents[quantity], input);
    }
    this.sizeBytes += sizeOf(pane);
  }

  private countBefore(timeMs: number): number {
    return countWhile(this.panes, (pane) => pane.startMs < timeMs);
  }
}

function sizeOf({ extents }: Pane): number {
  return Object.values(extents).reduce(
    (sum, { sizeBytes }) => sum + sizeBytes,
    PANE_OVERHEAD_BYTES,
  );
}
