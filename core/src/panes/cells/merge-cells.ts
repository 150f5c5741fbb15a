import { mapColumns } from "../../columns/batches.js";
import { gather } from "../../columns/typed-arrays.js";
import { MAX_GROUP_SLOTS } from "../tiles/merge-kernel.js";
import type { WindowRows } from "../window-rows.js";
import { type CellSlice, type SlidRows, slideCells } from "./slide-cells.js";

/** A slice's rows, in groups of whole windows: as many as fit `groupRows`, but at least one. A very large window is cut. */
export function* mergeCells(slice: CellSlice, groupRows: number): Generator<WindowRows> {
  const { slideMs } = slice.windowing;
  const slid = slideCells(slice);
  const { endRows } = slid;
  const all = toColumns(slice, slid);
  for (let window = 0, firstRow = 0; firstRow < slid.slots.length; ) {
    const runs: { first: number; end: number }[] = [];
    let endRow = firstRow;
    for (; window < endRows.length; window++) {
      if (endRows[window] === endRow) continue;
      if (endRow > firstRow && endRows[window]! - firstRow > groupRows) break;
      endRow = endRows[window]!;
      const run = runs[runs.length - 1];
      if (run?.end === window) run.end++;
      else runs.push({ first: window, end: window + 1 });
    }
    const startOf = (index: number) => slice.starts.fromMs + index * slideMs;
    const starts = runs.map(({ first, end }) => ({ fromMs: startOf(first), toMs: startOf(end) }));
    while (firstRow < endRow) {
      const [first, end] = [firstRow, Math.min(endRow, firstRow + MAX_GROUP_SLOTS)];
      yield {
        starts,
        length: end - first,
        columns: mapColumns(all, (column) => column.subarray(first, end)),
      };
      firstRow = end;
    }
  }
}

function toColumns(
  { places }: CellSlice,
  { slots, startMs, endMs, extents, variability }: SlidRows,
) {
  const { min, max, count } = extents.value!;
  // The ends of an empty extent are infinite, so their middle is NaN.
  const middles = (axis: typeof extents.x) =>
    axis?.min.map((least, row) => (least + axis.max[row]!) / 2);
  const where =
    "sensors" in places
      ? {
          sensor: { texts: places.sensors, codes: slots },
          x: middles(extents.x),
          y: middles(extents.y),
        }
      : { x: gather(places.x, slots), y: gather(places.y, slots) };
  return {
    window_start: startMs,
    window_end: endMs,
    ...where,
    min,
    max,
    variability,
    count,
  };
}
