// Where the places of a large grid report in no order, every reading would miss the cache twice on
// the thread that folds: in the index of places, and in its tile. Sorted roughly by x, neighbouring
// rows have neighbouring cells of the index, and so are given neighbouring slots too.

import code from "#kernels/sort-by-band";
import { copyNumbers } from "../columns/bytes.js";
import { layOut, startKernel } from "../kernel.js";
import { firstRowOf, type Periods } from "../time/group-by-period.js";

interface Kernel {
  memory: WebAssembly.Memory;
  BANDS: WebAssembly.Global;
  sortByBand(
    rows: number,
    count: number,
    stride: number,
    least: number,
    bandsPerUnit: number,
    cursors: number,
    out: number,
  ): void;
}

type Rows = Readonly<Record<"x" | "y" | "value", Float64Array>>;

const MIN_PANE_ROWS = 16_384;
const SAMPLE_ROWS = 512;
/** Scattered places have no x twice in the sample, and gain nothing from the sort. */
const MIN_REPEATS = 8;

let threadKernel: Kernel | undefined;

/**
 * Rows that are sorted by pane, and if they are a shuffled grid's, roughly by x within each. They
 * last until the next call.
 */
export function sortShuffledGrid(rows: Rows, panes: Periods): Rows {
  const { x, y, value } = rows;
  const { length } = x;
  if (length < MIN_PANE_ROWS * Math.max(1, panes.endRow.length)) return rows;
  const sampled = Array.from({ length: SAMPLE_ROWS }, (_, at) =>
    Math.floor((at * (length - 1)) / SAMPLE_ROWS),
  );
  const jumpCount = sampled.filter((row) => x[row] !== x[row + 1] && y[row] !== y[row + 1]).length;
  const sample = sampled.map((row) => x[row]!);
  if (2 * jumpCount < SAMPLE_ROWS || new Set(sample).size > SAMPLE_ROWS - MIN_REPEATS) return rows;

  threadKernel ??= startKernel<Kernel>(code);
  const { memory, BANDS, sortByBand } = threadKernel;
  const stride = x.byteLength;
  const at = layOut(memory, { cursors: 4 * BANDS.value, rows: 3 * stride, out: 3 * stride });
  const column = (first: number, index: number) =>
    new Float64Array(memory.buffer, first + index * stride, length);
  for (const [index, values] of [x, y, value].entries())
    copyNumbers(values, column(at.rows, index));

  const least = Math.min(...sample);
  const bandsPerUnit = (BANDS.value - 1) / (Math.max(...sample) - least);
  for (const [pane, endRow] of panes.endRow.entries()) {
    const first = firstRowOf(panes, pane);
    sortByBand(
      at.rows + 8 * first,
      endRow - first,
      stride,
      least,
      bandsPerUnit,
      at.cursors,
      at.out + 8 * first,
    );
  }
  return { x: column(at.out, 0), y: column(at.out, 1), value: column(at.out, 2) };
}
