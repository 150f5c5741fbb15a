import { type PackedAggregator, withResult } from "./aggregator.js";

/** Means are tidied to six decimals at most. */
const SCALE = 1e6;

/** Rounding errors mostly cancel, so even a long sum is seldom off by more steps than this. */
const MOST_ROUNDINGS = 16;

/** With more noise than this, a short decimal could lie within it by chance. */
const MOST_NOISE = 1e-9;

/** `lost` is what rounding has dropped from `sum` (compensated summation, by Knuth's two-sum). */
export type Total = [count: number, sum: number, lost: number];

export const sum: PackedAggregator<number, Total, number> = {
  width: 3,
  start: () => [0, 0, 0],
  add: (state, value) => addTotal(state, 1, value, 0),
  merge: (state, other) => addTotal(state, other[0], other[1], other[2]),
  result: (state) => (Number.isFinite(state[1]) ? state[1] + state[2] : state[1]),
};

export const mean = withResult(sum, (state) => decimalMean(sum.result(state), state[0]));

function addTotal(state: Total, count: number, value: number, lost: number): Total {
  const before = state[1];
  const after = before + value;
  const added = after - before;
  const dropped = before - (after - added) + (value - added);
  state[0] += count;
  state[1] = after;
  state[2] += dropped + lost;
  return state;
}

/**
 * `sum / count`, or the short decimal that differs from it by no more than the rounding of the
 * sum: 14 and not 13.999999999999998. The mean of one value is that value.
 */
function decimalMean(sum: number, count: number): number {
  const mean = sum / count;
  const short = Math.round(mean * SCALE) / SCALE;
  const noise = Math.abs(mean) * Number.EPSILON * Math.min(count - 1, MOST_ROUNDINGS);
  return noise < MOST_NOISE && Math.abs(short - mean) <= noise ? short : mean;
}
