import { lengthened, rankCodes } from "../../columns/typed-arrays.js";
import type { TimeRange } from "../../time/instants.js";
import { mapQuantities, quantitiesOf } from "../quantities.js";
import {
  type Cells,
  combineCells,
  countCellsBefore,
  EXTENT_WIDTH,
  emptyExtents,
  viewCells,
} from "./cells.js";

const GROWTH = 8;

const NO_CELLS: Cells = { paneMs: new Float64Array(0), slots: new Int32Array(0), extents: {} };

/** Panes of few places, as one table of cells. It has no object for a pane, so they may be millions. */
export class CellTable {
  /** With room to grow. */
  private storage = NO_CELLS;
  private length = 0;
  /** So many of the first cells are sorted by pane, with one cell for a pane and slot. */
  private sortedLength = 0;
  /** The earliest pane of the others. */
  private unsortedFromMs = Infinity;

  constructor(private readonly paneMs: number) {}

  get sizeBytes(): number {
    return this.length * this.cellBytes;
  }

  /** Sorted by pane. It lasts until the next change. */
  get cells(): Cells {
    this.sort();
    return viewCells(this.storage, 0, this.length);
  }

  /** They must be sorted by pane. */
  addCells(cells: Cells): void {
    const lastMs = this.storage.paneMs[this.length - 1] ?? -Infinity;
    const overlap =
      this.sortedLength < this.length ? cells.slots.length : countCellsBefore(cells, lastMs + 1);
    if (overlap > 0) {
      this.unsortedFromMs = Math.min(this.unsortedFromMs, cells.paneMs[0]!);
      this.append(viewCells(cells, 0, overlap));
      // Readings in order go on with the last pane, which is quickly put right.
      if (this.unsortedFromMs === lastMs) this.sort();
    }
    const isSorted = this.sortedLength === this.length;
    this.append(viewCells(cells, overlap, cells.slots.length));
    if (isSorted) this.markSorted();
  }

  drop({ fromMs, toMs }: TimeRange): void {
    const { cells } = this;
    const [first, end] = [countCellsBefore(cells, fromMs), countCellsBefore(cells, toMs)];
    if (first >= end) return;
    const later = viewCells(cells, end, this.length);
    this.length = first;
    this.append(later);
    this.markSorted();
  }

  /** Takes out each pane that has at least `cellCount` cells. They last only as long as `take`. */
  takePanesOf(cellCount: number, take: (cells: Cells) => void): void {
    const { cells } = this;
    const { paneMs } = cells;
    let keptFrom = 0;
    this.length = 0;
    for (let first = 0, end = 0; first < paneMs.length; first = end) {
      while (paneMs[end] === paneMs[first]) end++;
      if (end - first < cellCount) continue;
      take(viewCells(cells, first, end));
      this.append(viewCells(cells, keptFrom, first));
      keptFrom = end;
    }
    this.append(viewCells(cells, keptFrom, paneMs.length));
    this.markSorted();
  }

  firstFrom(ms: number): number {
    const { cells } = this;
    return cells.paneMs[countCellsBefore(cells, ms)] ?? Infinity;
  }

  /** The latest time before which the panes take no more than `sizeBytes`. */
  endWithin(sizeBytes: number): number {
    return this.cells.paneMs[Math.floor(sizeBytes / this.cellBytes)] ?? Infinity;
  }

  countUsedSlots(slotCount: number): number {
    return rankCodes(this.cells.slots, slotCount).distinct.length;
  }

  /** Moves what each slot holds to the slot that `slotOf` gives for it. */
  renumber(slotOf: (slot: number) => number): void {
    const { slots } = this.cells;
    for (let cell = 0; cell < slots.length; cell++) slots[cell] = slotOf(slots[cell]!);
  }

  private get cellBytes(): number {
    return 12 + 8 * EXTENT_WIDTH * quantitiesOf(this.storage.extents).length;
  }

  private sort(): void {
    if (this.sortedLength === this.length) return;
    const first = countCellsBefore(
      viewCells(this.storage, 0, this.sortedLength),
      this.unsortedFromMs,
    );
    const combined = combineCells(viewCells(this.storage, first, this.length), this.paneMs);
    this.length = first;
    this.append(combined);
    this.markSorted();
  }

  private markSorted(): void {
    this.sortedLength = this.length;
    this.unsortedFromMs = Infinity;
  }

  /** A quantity that only one side has is empty in the cells of the other. */
  private append(cells: Cells): void {
    const { storage, length: first } = this;
    const count = cells.slots.length;
    this.length += count;
    const put = <Values extends Float64Array | Int32Array>(
      all: Values,
      more: Values,
      at: number,
    ) => {
      // Pages cost nothing until they are touched, so generous growth only saves copying.
      const longer =
        at + more.length <= all.length ? all : lengthened(all, GROWTH * (at + more.length));
      longer.set(more, at);
      return longer;
    };
    this.storage = {
      paneMs: put(storage.paneMs, cells.paneMs, first),
      slots: put(storage.slots, cells.slots, first),
      extents: mapQuantities({ ...storage.extents, ...cells.extents }, (_, quantity) =>
        put(
          storage.extents[quantity] ?? emptyExtents(first),
          cells.extents[quantity] ?? emptyExtents(count),
          EXTENT_WIDTH * first,
        ),
      ),
    };
  }
}
