// The built-in aggregators. States hold no infinities or NaNs for finite values, so they survive
// JSON even when empty. Where no values give no answer, as for a mean, the result is NaN.
import type { Aggregator } from "./aggregator.js";
import { variability } from "./variability.js";

/** An aggregator whose state is always the same few numbers, which a typed array can hold. */
export interface PackedAggregator<Value, State extends number[], Result>
  extends Aggregator<Value, State, Result> {
  readonly width: State["length"];
}

export const count: PackedAggregator<unknown, [count: number], number> = {
  width: 1,
  start: () => [0],
  add(state) {
    state[0]++;
    return state;
  },
  merge(state, other) {
    state[0] += other[0];
    return state;
  },
  result: (state) => state[0],
};

/** `lost` is what rounding has dropped from `sum` (Neumaier's compensated summation). */
export type Total = [count: number, sum: number, lost: number];

export const sum: PackedAggregator<number, Total, number> = {
  width: 3,
  start: () => [0, 0, 0],
  add: (state, value) => addTotal(state, 1, value, 0),
  merge: (state, other) => addTotal(state, other[0], other[1], other[2]),
  result: (state) => (Number.isFinite(state[1]) ? state[1] + state[2] : state[1]),
};

export const mean = withResult(sum, (state) => sum.result(state) / state[0]);

/** `min` and `max` mean nothing while `count` is 0. */
export type Extremes = [count: number, min: number, max: number];

export interface Extent {
  count: number;
  min: number;
  max: number;
  /** `max - min`, without float noise. */
  range: number;
}

export const extent: PackedAggregator<number, Extremes, Extent> = {
  width: 3,
  start: () => [0, 0, 0],
  add: (state, value) => addExtremes(state, 1, value, value),
  merge: (state, other) => addExtremes(state, other[0], other[1], other[2]),
  result(state) {
    const min = state[0] === 0 ? Number.NaN : state[1];
    const max = state[0] === 0 ? Number.NaN : state[2];
    return { count: state[0], min, max, range: variability(min, max) };
  },
};

export const min = withResult(extent, (state) => (state[0] === 0 ? Number.NaN : state[1]));
export const max = withResult(extent, (state) => (state[0] === 0 ? Number.NaN : state[2]));
export const range = withResult(extent, (state) => extent.result(state).range);

/** `m2` is the sum of squared distances from the mean, which does not cancel as squares would. */
export type Moments = [count: number, mean: number, m2: number];

/** Of the population: it divides by the count. */
export const stddev: PackedAggregator<number, Moments, number> = {
  width: 3,
  start: () => [0, 0, 0],
  add: (state, value) => addMoments(state, 1, value, 0),
  merge: (state, other) => addMoments(state, other[0], other[1], other[2]),
  result: (state) => Math.sqrt(state[2] / state[0]),
};

/** It divides by one less than the count, as SQL's `stddev` does. */
export const sampleStddev = withResult(stddev, (state) =>
  state[0] < 2 ? Number.NaN : Math.sqrt(state[2] / (state[0] - 1)),
);

/** stddev ÷ mean. NaN where the mean is 0. */
export const turbulenceIntensity = withResult(stddev, (state) =>
  state[1] === 0 ? Number.NaN : stddev.result(state) / state[1],
);

/** The same aggregator, read another way. */
function withResult<Value, State extends number[], Result>(
  aggregator: PackedAggregator<Value, State, unknown>,
  result: (state: State) => Result,
): PackedAggregator<Value, State, Result> {
  return { ...aggregator, result };
}

function addTotal(state: Total, count: number, value: number, lost: number): Total {
  const before = state[1];
  const after = before + value;
  const dropped =
    Math.abs(before) >= Math.abs(value) ? before - after + value : value - after + before;
  state[0] += count;
  state[1] = after;
  state[2] += dropped + lost;
  return state;
}

function addExtremes(state: Extremes, count: number, min: number, max: number): Extremes {
  if (count === 0) return state;
  const isFirst = state[0] === 0;
  state[0] += count;
  state[1] = isFirst ? min : Math.min(state[1], min);
  state[2] = isFirst ? max : Math.max(state[2], max);
  return state;
}

/** Chan's rule for joining two samples. */
function addMoments(state: Moments, count: number, mean: number, m2: number): Moments {
  if (count === 0) return state;
  const share = count / (state[0] + count);
  const distance = mean - state[1];
  state[2] += m2 + state[0] * share * distance * distance;
  state[1] += distance * share;
  state[0] += count;
  return state;
}
