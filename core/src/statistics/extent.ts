import { type PackedAggregator, withResult } from "./aggregator.js";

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

/** Whole numbers below this have at most 15 digits, which a double always keeps. */
const DIGITS_LIMIT = 1e15;
/** The largest power of ten that a double holds exactly. */
const LARGEST_SCALE = 1e22;

/**
 * `max - min` without float noise: 12.3 - 4.1 is 8.2. Where both are decimals that fit 15 digits
 * at one scale, they are subtracted as whole numbers; otherwise the plain difference stands.
 */
export function variability(min: number, max: number): number {
  const magnitude = Math.max(Math.abs(min), Math.abs(max));
  for (let scale = 1; scale <= LARGEST_SCALE && magnitude * scale < DIGITS_LIMIT; scale *= 10) {
    const low = Math.round(min * scale);
    const high = Math.round(max * scale);
    if (low / scale === min && high / scale === max) return (high - low) / scale;
  }
  return max - min;
}
