import { type PackedAggregator, withResult } from "./aggregator.js";
import { variability } from "./variability.js";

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

function addExtremes(state: Extremes, count: number, min: number, max: number): Extremes {
  if (count === 0) return state;
  const isFirst = state[0] === 0;
  state[0] += count;
  state[1] = isFirst ? min : Math.min(state[1], min);
  state[2] = isFirst ? max : Math.max(state[2], max);
  return state;
}
