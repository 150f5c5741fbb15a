import { gather } from "../columns/typed-arrays.js";
import { type PlaceIndex, type PlaceKind, placeIndex } from "../places/place-index.js";
import { firstRowOf } from "../time/group-by-period.js";
import { ceilTo, type TimeRange } from "../time/instants.js";
import { countWhile } from "../time/range-set.js";
import { firstStartEndingAfter, type Windowing } from "../time/windowing.js";
import { CellTable } from "./cells/cell-table.js";
import { cellsWithin } from "./cells/cells.js";
import type { PaneBatch } from "./pane-batch.js";
import type { TileArena } from "./tiles/tile-arena.js";
import { TiledPanes } from "./tiles/tiled-panes.js";

/** From this many places to a pane, tiles are quicker than cells. */
export const DENSE_PLACES = 4096;

/** Cells hold at most this many places, so that no window of them needs several row groups. */
const MAX_CELL_PLACES = 65_535;

/** Places that no pane has are kept until they are this many, and two thirds of all. */
const MIN_FORGOTTEN_PLACES = 40_000;

/**
 * The places and panes of some readings. They begin as a table of cells, which suits few places and
 * any number of panes, and move to tiles for good once the places prove to be many.
 */
export class PaneSet {
  places: PlaceIndex;
  store: CellTable | TiledPanes;

  constructor(
    private readonly arena: TileArena,
    readonly windowing: Windowing,
    private readonly placeKind: PlaceKind,
  ) {
    this.places = placeIndex(placeKind);
    this.store = new CellTable(windowing.paneMs);
  }

  get isTiled(): boolean {
    return this.store instanceof TiledPanes;
  }

  /** Folds in the panes of `batch` that lie in `wanted`. All its places get slots. */
  add(batch: PaneBatch, wanted: Iterable<TimeRange>): void {
    const slots = this.places.slotsOf(batch.places);
    if (this.places.size > MAX_CELL_PLACES) this.tiled();
    if ("cells" in batch) {
      const cells = { ...batch.cells, slots: gather(slots.ofRows, batch.cells.slots) };
      for (const times of wanted) this.store.addCells(cellsWithin(cells, times));
      return;
    }
    const { panes, values } = batch;
    const tiled = this.tiled();
    for (const { fromMs, toMs } of wanted) {
      for (
        let pane = countWhile(panes.startMs, (ms) => ms < fromMs);
        panes.startMs[pane]! < toMs;
        pane++
      ) {
        tiled.addRows(
          panes.startMs[pane]!,
          slots,
          values,
          firstRowOf(panes, pane),
          panes.endRow[pane]!,
        );
      }
    }
  }

  /** The first start, at or after `ms`, of a window with readings. Infinity if there is none. */
  firstStartFrom(ms: number): number {
    for (let startMs = ceilTo(ms, this.windowing.slideMs); ; ) {
      const paneMs = this.store.firstFrom(startMs);
      startMs = Math.max(startMs, firstStartEndingAfter(this.windowing, paneMs));
      // Otherwise the pane lies between two windows.
      if (startMs <= paneMs) return startMs;
    }
  }

  /** Where places come and go, their index would otherwise grow without end. */
  forgetUnusedPlaces(): void {
    const old = this.places;
    if (old.size < MIN_FORGOTTEN_PLACES) return;
    const unusedCount = old.size - this.store.countUsedSlots(old.size);
    if (unusedCount < Math.max(MIN_FORGOTTEN_PLACES, (2 * old.size) / 3)) return;
    this.places = placeIndex(this.placeKind);
    const slots = new Int32Array(old.size).fill(-1);
    this.store.renumber((slot) => {
      if (slots[slot]! < 0) slots[slot] = this.places.slotOf(old.placeOf(slot));
      return slots[slot]!;
    });
  }

  private tiled(): TiledPanes {
    if (this.store instanceof TiledPanes) return this.store;
    const tiled = new TiledPanes(this.arena);
    tiled.addCells(this.store.cells);
    this.store = tiled;
    return tiled;
  }
}
