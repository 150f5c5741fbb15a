import { lengthened } from "@windrow/core/columns";
import type { PlaceTable } from "./places.js";
import { scanRows, type WindowSelection } from "./window-rows.js";

/** One window's value for each slot of `table`, which gains any places that are new to it. */
export async function readWindow(
  parts: WindowSelection["parts"],
  startMs: number,
  table: PlaceTable,
): Promise<Float64Array> {
  let values: Float64Array = new Float64Array(table.size).fill(Number.NaN);
  await scanRows({ parts, starts: { fromMs: startMs, toMs: startMs + 1 } }, (rows) => {
    const slots = table.assign(rows);
    values = lengthened(values, table.size, Number.NaN);
    scatter(rows.values, slots, values);
  });
  return values.subarray(0, table.size);
}

function scatter(from: Float64Array, slots: Int32Array, into: Float64Array): void {
  for (let row = 0; row < slots.length; row++) into[slots[row]!] = from[row]!;
}
