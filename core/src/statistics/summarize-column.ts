import code from "#kernels/summarize-column";
import { growMemory, startKernel } from "../kernel.js";
import { type Extremes, type Moments, mean, type Total } from "./aggregators.js";

interface Kernel {
  memory: WebAssembly.Memory;
  total(length: number): void;
  spread(length: number, mean: number): void;
}

/** The states of the aggregators, as if each value had been added to them. */
export interface Summary {
  readonly total: Total;
  readonly extremes: Extremes;
  readonly moments: Moments;
}

/** The kernel's results come first in its memory, and then the values. */
const RESULTS = 8;
const kernel = startKernel<Kernel>(code);

/** Skips NaN, which is a column's null. */
export function summarize(values: Float64Array): Summary {
  const length = 4 * Math.ceil(values.length / 4);
  growMemory(kernel.memory, 8 * (RESULTS + length));
  const memory = new Float64Array(kernel.memory.buffer, 0, RESULTS + length);
  memory.fill(Number.NaN, RESULTS + values.length).set(values, RESULTS);

  kernel.total(length);
  const [count = 0, sum = 0, lost = 0, min = 0, max = 0] = memory;
  if (count === 0) return { total: [0, 0, 0], extremes: [0, 0, 0], moments: [0, 0, 0] };
  const total: Total = [count, sum, lost];
  const centre = mean.result(total);

  kernel.spread(length, centre);
  // The distances would add up to 0 but for the rounding of the mean.
  const [squares = 0, drift = 0] = memory.subarray(5);
  const m2 = Math.max(0, squares - (drift * drift) / count);
  return { total, extremes: [count, min, max], moments: [count, centre + drift / count, m2] };
}
