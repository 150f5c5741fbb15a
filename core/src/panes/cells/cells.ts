import { countingTo, gather, lengthened } from "../../columns/typed-arrays.js";
import { groupByPeriod, type Periods } from "../../time/group-by-period.js";
import type { TimeRange } from "../../time/instants.js";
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

let cellOfRow = new Int32Array(0);
let lastCellOfSlot = new Int32Array(0);

/** The cells of rows that are sorted by pane. A NaN is passed over. */
export function combineReadings(
  panes: Periods,
  slots: Int32Array,
  values: ByQuantity<Float64Array>,
): Cells {
  const cells = assignCells(panes, slots);
  const extents = mapQuantities(values, (column) =>
    addValues(column, emptyExtents(cells.slots.length)),
  );
  return { ...cells, extents };
}

/** Sorts cells by pane, and merges those of one pane and slot. */
export function combineCells(all: Cells, paneMs: number): Cells {
  const { periods, order = countingTo(all.slots.length) } = groupByPeriod(all.paneMs, paneMs);
  const cells = assignCells(periods, gather(all.slots, order));
  const extents = mapQuantities(all.extents, (from) => {
    const into = emptyExtents(cells.slots.length);
    for (let row = 0; row < order.length; row++) {
      mergeExtent(into, EXTENT_WIDTH * cellOfRow[row]!, from, EXTENT_WIDTH * order[row]!);
    }
    return into;
  });
  return { ...cells, extents };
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
  if (from[fromAt + 1]! < into[at + 1]!) into[at + 1] = from[fromAt + 1]!;
  if (from[fromAt + 2]! > into[at + 2]!) into[at + 2] = from[fromAt + 2]!;
}

/** Fills `cellOfRow`, and returns each cell's pane and slot. */
function assignCells({ startMs, endRow }: Periods, slotOfRow: Int32Array): Omit<Cells, "extents"> {
  cellOfRow = lengthened(cellOfRow, slotOfRow.length);
  const cells = cellOfRow;
  let lastCells = lastCellOfSlot.fill(-1);
  let slots = new Int32Array(startMs.length);
  let paneMs = new Float64Array(startMs.length);
  let count = 0;
  for (let pane = 0, row = 0; pane < startMs.length; pane++) {
    const firstCell = count;
    for (const end = endRow[pane]!; row < end; row++) {
      const slot = slotOfRow[row]!;
      if (slot >= lastCells.length)
        lastCells = lastCellOfSlot = lengthened(lastCells, slot + 1, -1);
      if (lastCells[slot]! < firstCell) {
        if (count === slots.length)
          [slots, paneMs] = [lengthened(slots, count + 1), lengthened(paneMs, count + 1)];
        slots[count] = slot;
        paneMs[count] = startMs[pane]!;
        lastCells[slot] = count++;
      }
      cells[row] = lastCells[slot]!;
    }
  }
  return { paneMs: paneMs.slice(0, count), slots: slots.slice(0, count) };
}

function addValues(values: Float64Array, extents: Float64Array): Float64Array {
  const cells = cellOfRow;
  for (let row = 0; row < values.length; row++) {
    const value = values[row]!;
    if (Number.isNaN(value)) continue;
    const at = EXTENT_WIDTH * cells[row]!;
    extents[at]!++;
    if (value < extents[at + 1]!) extents[at + 1] = value;
    if (value > extents[at + 2]!) extents[at + 2] = value;
  }
  return extents;
}
