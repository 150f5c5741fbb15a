import { copyNumbers } from "../../columns/bytes.js";
import { countingTo, gather } from "../../columns/typed-arrays.js";
import { groupByPeriod, type Periods } from "../../time/group-by-period.js";
import type { TimeRange } from "../../time/instants.js";
import { periodKernel } from "../../time/period-kernel.js";
import { countWhile } from "../../time/range-set.js";
import { type ByQuantity, mapQuantities } from "../quantities.js";

/**
 * A cell is what one pane holds of one place. Only those with readings are kept, so their memory
 * follows the data however thinly it is spread.
 */
export interface Cells {
  readonly paneMs: Float64Array;
  readonly slots: Int32Array;
  /** For each cell in turn, a state of the `extent` aggregator: count, min and max. */
  readonly extents: ByQuantity<Float64Array>;
}

export const EXTENT_WIDTH = 3;

/** The cells of rows that are sorted by pane, and have slots below `slotCount`. NaN is passed over. */
export function combineReadings(
  panes: Periods,
  slots: Int32Array,
  slotCount: number,
  values: ByQuantity<Float64Array>,
): Cells {
  const { length } = slots;
  const { kernel, at } = periodKernel({
    values: 8 * length,
    slots: 4 * length,
    endRows: panes.endRow.byteLength,
    lastCells: 4 * slotCount,
    cellPanes: 4 * length,
    cellSlots: 4 * length,
    extents: 8 * EXTENT_WIDTH * length,
  });
  const { buffer } = kernel.memory;
  copyNumbers(slots, new Int32Array(buffer, at.slots, length));
  copyNumbers(panes.endRow, new Int32Array(buffer, at.endRows, panes.endRow.length));
  let count = 0;
  const extents = mapQuantities(values, (column) => {
    copyNumbers(column, new Float64Array(buffer, at.values, length));
    count = kernel.combine(
      at.values,
      at.slots,
      at.endRows,
      panes.endRow.length,
      at.lastCells,
      slotCount,
      at.cellPanes,
      at.cellSlots,
      at.extents,
    );
    return new Float64Array(buffer, at.extents, EXTENT_WIDTH * count).slice();
  });
  const paneMs = gather(panes.startMs, new Int32Array(buffer, at.cellPanes, count));
  return { paneMs, slots: new Int32Array(buffer, at.cellSlots, count).slice(), extents };
}

/** Sorts cells by pane, and merges those of one pane and slot. */
export function combineCells(all: Cells, paneMs: number): Cells {
  const { periods, order = countingTo(all.slots.length) } = groupByPeriod(all.paneMs, paneMs);
  const { firstRows, cellOfRow } = assignCells(periods, order, all.slots);
  const extents = mapQuantities(all.extents, (from) => {
    const into = emptyExtents(firstRows.length);
    for (let row = 0; row < cellOfRow.length; row++)
      mergeExtent(into, EXTENT_WIDTH * cellOfRow[row]!, from, EXTENT_WIDTH * row);
    return into;
  });
  return { paneMs: gather(all.paneMs, firstRows), slots: gather(all.slots, firstRows), extents };
}

/** With no copy. */
export function viewCells({ paneMs, slots, extents }: Cells, first: number, end: number): Cells {
  return {
    paneMs: paneMs.subarray(first, end),
    slots: slots.subarray(first, end),
    extents: mapQuantities(extents, (all) =>
      all.subarray(EXTENT_WIDTH * first, EXTENT_WIDTH * end),
    ),
  };
}

/** How many of some cells, which are sorted by pane, lie before `ms`. */
export function countCellsBefore({ paneMs }: Cells, ms: number): number {
  return countWhile(paneMs, (startMs) => startMs < ms);
}

export function cellsWithin(cells: Cells, { fromMs, toMs }: TimeRange): Cells {
  return viewCells(cells, countCellsBefore(cells, fromMs), countCellsBefore(cells, toMs));
}

/** An empty extent has infinite ends, so that adding to it needs no special case. */
export function emptyExtents(count: number): Float64Array {
  const extents = new Float64Array(EXTENT_WIDTH * count);
  for (let at = 0; at < extents.length; at += EXTENT_WIDTH) {
    extents[at + 1] = Infinity;
    extents[at + 2] = -Infinity;
  }
  return extents;
}

function mergeExtent(into: Float64Array, at: number, from: Float64Array, fromAt: number): void {
  into[at]! += from[fromAt]!;
  into[at + 1] = Math.min(into[at + 1]!, from[fromAt + 1]!);
  into[at + 2] = Math.max(into[at + 2]!, from[fromAt + 2]!);
}

/** Numbers the distinct pairs of a pane and a slot. `order` lists the rows pane by pane. */
function assignCells({ endRow }: Periods, order: Int32Array, slots: Int32Array) {
  const lastCells = new Int32Array(
    slots.reduce((greatest, slot) => Math.max(greatest, slot), 0) + 1,
  ).fill(-1);
  const firstRows = new Int32Array(slots.length);
  const cellOfRow = new Int32Array(slots.length);
  let count = 0;
  for (let pane = 0, at = 0; pane < endRow.length; pane++) {
    for (const firstCell = count; at < endRow[pane]!; at++) {
      const row = order[at]!;
      if (lastCells[slots[row]!]! < firstCell) {
        firstRows[count] = row;
        lastCells[slots[row]!] = count++;
      }
      cellOfRow[row] = lastCells[slots[row]!]!;
    }
  }
  return { firstRows: firstRows.subarray(0, count), cellOfRow };
}
