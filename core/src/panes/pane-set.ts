import { gather } from "../columns/typed-arrays.js";
import { type PlaceIndex, type PlaceKind, placeIndex } from "../places/place-index.js";
import { firstRowOf } from "../time/group-by-period.js";
import { ALL_TIME, ceilTo, type TimeRange } from "../time/instants.js";
import { countWhile } from "../time/range-set.js";
import { firstStartEndingAfter, type Windowing } from "../time/windowing.js";
import { CellTable } from "./cells/cell-table.js";
import { type Cells, cellsWithin } from "./cells/cells.js";
import type { PaneBatch, PaneBatching } from "./pane-batch.js";
import { TILE_SLOTS } from "./tiles/tile.js";
import type { TileArena } from "./tiles/tile-arena.js";
import { TiledPanes } from "./tiles/tiled-panes.js";

/** From this many places to a pane, tiles are quicker than cells. */
export const DENSE_PLACES = 4096;

/** Tiles take less memory than cells, which counts once a window has this many. */
const MAX_WINDOW_CELLS = 1 << 19;

/** Places that no pane has are kept until they are this many, and two thirds of all. */
const MIN_FORGOTTEN_PLACES = 40_000;

/**
 * The places and panes of some readings. A pane of few places is held as cells, and one of many in
 * tiles. Times are those at which panes start.
 */
export class PaneSet {
  places: PlaceIndex;
  readonly table: CellTable;
  readonly tiles: TiledPanes;
  /** Copies of cells, for the windows that have tiles too. They last until the next change. */
  readonly copies: TiledPanes;
  private readonly densePlaces: number;
  /** What the table took when it was last searched for dense panes. */
  private searchedBytes = 0;

  constructor(
    arena: TileArena,
    readonly windowing: Windowing,
    private readonly placeKind: PlaceKind,
    densePlaces = DENSE_PLACES,
  ) {
    const { windowMs, paneMs } = windowing;
    this.places = placeIndex(placeKind);
    this.table = new CellTable(paneMs);
    this.tiles = new TiledPanes(arena);
    this.copies = new TiledPanes(arena);
    this.densePlaces = Math.min(
      densePlaces,
      Math.max(TILE_SLOTS, Math.ceil((MAX_WINDOW_CELLS * paneMs) / windowMs)),
    );
  }

  get sizeBytes(): number {
    return this.table.sizeBytes + this.tiles.sizeBytes;
  }

  /** How batches are best prepared. */
  get batching(): PaneBatching {
    const { densePlaces } = this;
    return {
      paneMs: this.windowing.paneMs,
      densePlaces,
      isDense: this.tiles.hasPaneOf(densePlaces),
      lattice: this.places.lattice,
    };
  }

  /** Folds in the panes of `batch` that lie in `wanted`. All its places get slots. */
  add(batch: PaneBatch, wanted: Iterable<TimeRange>): void {
    this.copies.drop(ALL_TIME);
    const slots = this.places.slotsOf(batch.places, "found" in batch ? batch.found : undefined);
    if ("cells" in batch) {
      const cells = { ...batch.cells, slots: gather(slots.ofRows, batch.cells.slots) };
      for (const times of wanted) this.addCells(cellsWithin(cells, times));
      if (this.table.sizeBytes >= 2 * this.searchedBytes) this.tileDensePanes();
      return;
    }
    const { panes, values } = batch;
    for (const { fromMs, toMs } of wanted) {
      for (
        let pane = countWhile(panes.startMs, (ms) => ms < fromMs);
        panes.startMs[pane]! < toMs;
        pane++
      ) {
        this.tiles.addRows(
          panes.startMs[pane]!,
          slots,
          values,
          firstRowOf(panes, pane),
          panes.endRow[pane]!,
        );
      }
    }
  }

  drop(times: TimeRange): void {
    this.copies.drop(ALL_TIME);
    this.table.drop(times);
    this.tiles.drop(times);
    this.searchedBytes = Math.min(this.searchedBytes, this.table.sizeBytes);
  }

  /** The first pane with readings at or after `ms`, or Infinity. */
  firstFrom(ms: number): number {
    return Math.min(this.table.firstFrom(ms), this.tiles.firstFrom(ms));
  }

  /** The first start, at or after `ms`, of a window with readings. Infinity if there is none. */
  firstStartFrom(ms: number): number {
    for (let startMs = ceilTo(ms, this.windowing.slideMs); ; ) {
      const paneMs = this.firstFrom(startMs);
      startMs = Math.max(startMs, firstStartEndingAfter(this.windowing, paneMs));
      // Otherwise the pane lies between two windows.
      if (startMs <= paneMs) return startMs;
    }
  }

  /** A late time before which the panes take no more than `sizeBytes`. */
  endWithin(sizeBytes: number): number {
    const share = sizeBytes / this.sizeBytes;
    if (share >= 1) return Infinity;
    return Math.min(
      this.table.endWithin(share * this.table.sizeBytes),
      this.tiles.endWithin(share * this.tiles.sizeBytes),
    );
  }

  /** Where places come and go, their index would otherwise grow without end. */
  forgetUnusedPlaces(): void {
    const { places: old, table, tiles } = this;
    if (old.size < MIN_FORGOTTEN_PLACES) return;
    const maxUsedCount = Math.min(old.size - MIN_FORGOTTEN_PLACES, old.size / 3);
    const tiledCount = tiles.countUsedSlots(old.size);
    if (tiledCount > maxUsedCount || tiledCount + table.countUsedSlots(old.size) > maxUsedCount)
      return;

    this.copies.drop(ALL_TIME);
    this.places = placeIndex(this.placeKind);
    const slots = new Int32Array(old.size).fill(-1);
    const slotOf = (slot: number) => {
      if (slots[slot]! < 0) slots[slot] = this.places.slotOf(old.placeOf(slot));
      return slots[slot]!;
    };
    tiles.renumber(slotOf);
    table.renumber(slotOf);
  }

  /** Those of a pane that has tiles join them. */
  private addCells(cells: Cells): void {
    const lastMs = cells.paneMs.at(-1) ?? -Infinity;
    let fromMs = cells.paneMs[0] ?? Infinity;
    for (
      let tiledMs = this.tiles.firstFrom(fromMs);
      tiledMs <= lastMs;
      tiledMs = this.tiles.firstFrom(fromMs)
    ) {
      this.table.addCells(cellsWithin(cells, { fromMs, toMs: tiledMs }));
      fromMs = tiledMs + 1;
      this.tiles.addCells(cellsWithin(cells, { fromMs: tiledMs, toMs: fromMs }));
    }
    this.table.addCells(cellsWithin(cells, { fromMs, toMs: Infinity }));
  }

  /** Small batches may add up to a dense pane. */
  private tileDensePanes(): void {
    if (this.places.size < this.densePlaces) return;
    this.table.takePanesOf(this.densePlaces, (cells) => this.tiles.addCells(cells));
    this.searchedBytes = this.table.sizeBytes;
  }
}
