import { type PackedAggregator, withResult } from "./aggregator.js";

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
