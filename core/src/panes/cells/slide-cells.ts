// Slides a window over one place's cells after another, with two stacks:
//
//     cells     · · | a  b  c | d  e | · ·
//                   front     middle back
//
// `suffixes` has the extent from each cell before `middle` up to there, and one running extent
// covers the rest. A window is one of each, so its cost does not depend on how many panes it has.
// When `front` passes `middle`, the suffixes are made anew: once for each cell in all.

import { groupRows } from "../../columns/typed-arrays.js";
import { countPlaces, type PlaceRange } from "../../places/place-index.js";
import type { TimeRange } from "../../time/instants.js";
import type { Windowing } from "../../time/windowing.js";
import { type ByQuantity, mapQuantities } from "../quantities.js";
import { type Cells, EXTENT_WIDTH } from "./cells.js";

/** Consecutive windows over a table of cells. It is plain data, so any thread can merge it. */
export interface CellSlice {
  readonly windowing: Windowing;
  /** Multiples of the slide. */
  readonly starts: TimeRange;
  /** Sorted by pane. */
  readonly cells: Cells;
  readonly places: PlaceRange;
}

/** A row for each window and place with readings, in order of window. */
export interface SlidRows {
  /** Where the rows of each of the slice's windows end. */
  readonly endRows: Int32Array;
  readonly slots: Int32Array;
  readonly extents: ByQuantity<RowExtents>;
}

type RowExtents = Record<"count" | "min" | "max", Float64Array>;

/** The cells by slot, and for each the windows that hold it, counted from the slice's first. */
interface Series {
  readonly cellsBySlot: readonly Int32Array[];
  readonly firstWindows: Int32Array;
  readonly endWindows: Int32Array;
}

export function slideCells(slice: CellSlice): SlidRows {
  const { windowing, starts, cells } = slice;
  const windowCount = (starts.toMs - starts.fromMs) / windowing.slideMs;
  const series = toSeries(slice, windowCount);
  const firstRows = countRows(series, windowCount);
  const rowCount = firstRows[windowCount]!;
  const slots = new Int32Array(rowCount);
  const extents = mapQuantities(cells.extents, (ofCells) => {
    const rows = {
      count: new Float64Array(rowCount),
      min: new Float64Array(rowCount),
      max: new Float64Array(rowCount),
    };
    const output = { ...rows, slots, nextRows: firstRows.slice() };
    const suffixes = new Float64Array(ofCells.length + EXTENT_WIDTH);
    for (const [slot, own] of series.cellsBySlot.entries())
      slideOne(slot, own, series, ofCells, suffixes, output);
    return rows;
  });
  return { endRows: firstRows.subarray(1), slots, extents };
}

function toSeries({ windowing, starts, cells, places }: CellSlice, windowCount: number): Series {
  const { windowMs, slideMs } = windowing;
  const firstWindows = new Int32Array(cells.slots.length);
  const endWindows = new Int32Array(cells.slots.length);
  for (let cell = 0; cell < firstWindows.length; cell++) {
    const offsetMs = cells.paneMs[cell]! - starts.fromMs;
    firstWindows[cell] = Math.max(0, Math.floor((offsetMs - windowMs) / slideMs) + 1);
    endWindows[cell] = Math.min(windowCount, Math.floor(offsetMs / slideMs) + 1);
  }
  return { cellsBySlot: groupRows(cells.slots, countPlaces(places)), firstWindows, endWindows };
}

/** The first row of each window, and then the number of rows. */
function countRows(
  { cellsBySlot, firstWindows, endWindows }: Series,
  windowCount: number,
): Int32Array {
  const firstRows = new Int32Array(windowCount + 1);
  for (const own of cellsBySlot) {
    for (let at = 0, window = 0; at < own.length; at++) {
      window = Math.max(window, firstWindows[own[at]!]!);
      for (const end = endWindows[own[at]!]!; window < end; ) firstRows[++window]!++;
    }
  }
  for (let window = 0; window < windowCount; window++) firstRows[window + 1]! += firstRows[window]!;
  return firstRows;
}

function slideOne(
  slot: number,
  own: Int32Array,
  { firstWindows, endWindows }: Series,
  extents: Float64Array,
  suffixes: Float64Array,
  output: RowExtents & { slots: Int32Array; nextRows: Int32Array },
): void {
  let [front, middle, back] = [0, 0, 0];
  let [count, min, max] = [0, Infinity, -Infinity];
  for (let window = 0; front < own.length; ) {
    window = Math.max(window, firstWindows[own[front]!]!);
    if (endWindows[own[front]!]! <= window) {
      front++;
      continue;
    }
    for (; back < own.length && firstWindows[own[back]!]! <= window; back++) {
      const at = EXTENT_WIDTH * own[back]!;
      count += extents[at]!;
      min = Math.min(min, extents[at + 1]!);
      max = Math.max(max, extents[at + 2]!);
    }
    if (front >= middle) {
      fillSuffixes(own, front, back, extents, suffixes);
      middle = back;
      count = 0;
      min = Infinity;
      max = -Infinity;
    }
    const at = EXTENT_WIDTH * front;
    const row = output.nextRows[window++]!++;
    output.slots[row] = slot;
    output.count[row] = suffixes[at]! + count;
    // Adding 0 turns -0 into 0, so that the order of readings cannot show in a result.
    output.min[row] = Math.min(suffixes[at + 1]!, min) + 0;
    output.max[row] = Math.max(suffixes[at + 2]!, max) + 0;
  }
}

function fillSuffixes(
  own: Int32Array,
  first: number,
  end: number,
  extents: Float64Array,
  suffixes: Float64Array,
): void {
  let count = 0;
  let min = Infinity;
  let max = -Infinity;
  for (let index = end - 1; index >= first; index--) {
    const at = EXTENT_WIDTH * own[index]!;
    count += extents[at]!;
    min = Math.min(min, extents[at + 1]!);
    max = Math.max(max, extents[at + 2]!);
    suffixes[EXTENT_WIDTH * index] = count;
    suffixes[EXTENT_WIDTH * index + 1] = min;
    suffixes[EXTENT_WIDTH * index + 2] = max;
  }
}
