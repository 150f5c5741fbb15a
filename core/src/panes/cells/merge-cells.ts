import { mapColumns } from "../../columns/batches.js";
import { gather } from "../../columns/typed-arrays.js";
import { variability } from "../../statistics/extent.js";
import type { WindowRows } from "../window-rows.js";
import { type CellSlice, type SlidRows, slideCells } from "./slide-cells.js";

/** A slice's rows, in groups of whole windows: as many as fit `groupRows`, but at least one. */
export function* mergeCells(slice: CellSlice, groupRows: number): Generator<WindowRows> {
  const { slideMs } = slice.windowing;
  const slid = slideCells(slice);
  const { endRows } = slid;
  const all = toColumns(slice, slid);
  for (let window = 0, firstRow = 0; firstRow < slid.slots.length; ) {
    const starts: { fromMs: number; toMs: number }[] = [];
    let endRow = firstRow;
    for (; window < endRows.length; window++) {
      if (endRows[window] === endRow) continue;
      if (endRow > firstRow && endRows[window]! - firstRow > groupRows) break;
      endRow = endRows[window]!;
      const fromMs = slice.starts.fromMs + window * slideMs;
      if (starts.at(-1)?.toMs === fromMs) starts.at(-1)!.toMs += slideMs;
      else starts.push({ fromMs, toMs: fromMs + slideMs });
    }
    yield {
      starts,
      length: endRow - firstRow,
      columns: mapColumns(all, (column) => column.subarray(firstRow, endRow)),
    };
    firstRow = endRow;
  }
}

function toColumns(
  { windowing, starts, places }: CellSlice,
  { endRows, slots, extents }: SlidRows,
) {
  const { min, max, count } = extents.value!;
  const [startMs, endMs, ranges] = [
    new Float64Array(slots.length),
    new Float64Array(slots.length),
    new Float64Array(slots.length),
  ];
  for (let window = 0, row = 0; window < endRows.length; window++) {
    for (; row < endRows[window]!; row++) {
      startMs[row] = starts.fromMs + window * windowing.slideMs;
      endMs[row] = startMs[row]! + windowing.windowMs;
      ranges[row] = variability(min[row]!, max[row]!);
    }
  }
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
    variability: ranges,
    count,
  };
}
