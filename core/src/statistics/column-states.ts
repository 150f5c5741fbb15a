// Aggregator states of whole columns, to `merge` into a running state. They are many times faster
// than an `add` for each value. NaN is a column's null, and is skipped.
import type { Extremes, Moments, Total } from "./aggregators.js";

/** The state of `sum` and `mean`. */
export function totalOf(values: Float64Array): Total {
  let count = 0;
  let sum = 0;
  let lost = 0;
  for (let row = 0; row < values.length; row++) {
    const value = values[row]!;
    if (Number.isNaN(value)) continue;
    // Knuth's two-sum, which needs no branch on the larger term.
    const next = sum + value;
    const taken = next - sum;
    lost += sum - (next - taken) + (value - taken);
    sum = next;
    count++;
  }
  return [count, sum, lost];
}

/** The state of `min`, `max`, `range` and `extent`. */
export function extremesOf(values: Float64Array): Extremes {
  let count = 0;
  let min = Infinity;
  let max = -Infinity;
  for (let row = 0; row < values.length; row++) {
    const value = values[row]!;
    if (Number.isNaN(value)) continue;
    if (value < min) min = value;
    if (value > max) max = value;
    count++;
  }
  return count === 0 ? [0, 0, 0] : [count, min, max];
}

/** The state of `stddev`. Pass the column's `total` if it is already known. */
export function momentsOf(values: Float64Array, total = totalOf(values)): Moments {
  const [count, sum, lost] = total;
  if (count === 0) return [0, 0, 0];
  const mean = (sum + lost) / count;
  let squares = 0;
  // The distances would add up to 0 but for the rounding of the mean.
  let drift = 0;
  for (let row = 0; row < values.length; row++) {
    const distance = values[row]! - mean;
    if (Number.isNaN(distance)) continue;
    squares += distance * distance;
    drift += distance;
  }
  return [count, mean + drift / count, Math.max(0, squares - (drift * drift) / count)];
}
