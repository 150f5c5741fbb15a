// Where numbers lie, be they values or coordinates.
import type { Extent } from "./field.js";

export const FINITE: Extent = [-Number.MAX_VALUE, Number.MAX_VALUE];
const SAMPLE_SIZE = 20_000;

/** The least and greatest of the values inside `fences`. Low is above high if there are none. */
export function extentOf(values: ArrayLike<number>, fences = FINITE): Extent {
  const [lowFence, highFence] = fences;
  let low = Infinity;
  let high = -Infinity;
  for (let at = 0; at < values.length; at++) {
    const value = values[at]!;
    if (value < low && value >= lowFence) low = value;
    if (value > high && value <= highFence) high = value;
  }
  return [low, high];
}

/** From the 10th to the 90th percentile, rounded outwards, so ten values or fewer are all in. */
export function middleOf(sorted: Float64Array): Extent {
  const margin = Math.floor((sorted.length - 1) / 10);
  return [sorted[margin] ?? Number.NaN, sorted[sorted.length - 1 - margin] ?? Number.NaN];
}

/** Of the finite values. Its steps are irregular, so that it cannot alias with a grid's columns. */
export function sortedSample(values: ArrayLike<number>): Float64Array {
  const sample: number[] = [];
  const step = values.length > SAMPLE_SIZE ? values.length / SAMPLE_SIZE + Math.SQRT1_2 : 1;
  for (let at = 0; at < values.length; at += step) {
    const value = values[Math.floor(at)]!;
    if (Number.isFinite(value)) sample.push(value);
  }
  return Float64Array.from(sample).sort();
}
