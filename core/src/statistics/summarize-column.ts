import code from "#kernels/summarize-column";
import { growMemory, startKernel } from "../kernel.js";
import { type Extremes, type Moments, mean, type Total } from "./aggregators.js";
import { extent } from "./extent.js";
import { stddev } from "./moments.js";
import { sum } from "./sum.js";

interface Kernel {
  memory: WebAssembly.Memory;
  total(length: number): void;
  spread(length: number, mean: number): void;
}

/** The states of the aggregators, as if each value had been added to them. */
export interface ColumnSummary {
  readonly total: Total;
  readonly extremes: Extremes;
  readonly moments: Moments;
}

/** The kernel's results come first in its memory, and then the values. */
const RESULTS = 8;
let threadKernel: Kernel | undefined;

export function emptySummary(): ColumnSummary {
  return { total: sum.start(), extremes: extent.start(), moments: stddev.start() };
}

/** Changes `summary`, and returns it. */
export function mergeSummaries(summary: ColumnSummary, other: ColumnSummary): ColumnSummary {
  sum.merge(summary.total, other.total);
  extent.merge(summary.extremes, other.extremes);
  stddev.merge(summary.moments, other.moments);
  return summary;
}

/** Many times faster than an `add` for each value. It skips NaN, which is a column's null. */
export function summarizeColumn(values: Float64Array): ColumnSummary {
  threadKernel ??= startKernel<Kernel>(code);
  const kernel = threadKernel;
  const length = 4 * Math.ceil(values.length / 4);
  growMemory(kernel.memory, 8 * (RESULTS + length));
  const memory = new Float64Array(kernel.memory.buffer, 0, RESULTS + length);
  memory.fill(Number.NaN, RESULTS + values.length).set(values, RESULTS);

  kernel.total(length);
  const [count = 0, rounded = 0, lost = 0, min = 0, max = 0] = memory;
  if (count === 0) return emptySummary();
  const total: Total = [count, rounded, lost];
  const centre = mean.result(total);

  kernel.spread(length, centre);
  // The distances would add up to 0 but for the rounding of the mean.
  const [squares = 0, drift = 0] = memory.subarray(5);
  const m2 = Math.max(0, squares - (drift * drift) / count);
  return { total, extremes: [count, min, max], moments: [count, centre + drift / count, m2] };
}
