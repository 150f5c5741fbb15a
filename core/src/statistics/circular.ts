// Aggregators of compass directions, in degrees. 350° and 10° are 20° apart, and their mean is 0°.
import type { Aggregator } from "./aggregator.js";
import type { PackedAggregator } from "./aggregators.js";

const FULL_TURN = 360;
const RADIANS_PER_DEGREE = Math.PI / 180;
/** Results keep nine decimals, which is far above the noise of sines and far below any vane's. */
const RESOLUTION = 1e9;

type Resultant = [count: number, east: number, north: number];

/** In `[0, 360)`. NaN where the directions cancel out, as 0° and 180° do. */
export const circularMean: PackedAggregator<number, Resultant, number> = {
  width: 3,
  start: () => [0, 0, 0],
  add(state, degrees) {
    const radians = degrees * RADIANS_PER_DEGREE;
    return circularMean.merge(state, [1, Math.sin(radians), Math.cos(radians)]);
  },
  merge(state, other) {
    state[0] += other[0];
    state[1] += other[1];
    state[2] += other[2];
    return state;
  },
  result([count, east, north]) {
    if (Math.hypot(east, north) <= count / RESOLUTION) return Number.NaN;
    return tidy(onCompass(Math.atan2(east, north) / RADIANS_PER_DEGREE)) % FULL_TURN;
  },
};

/** The lowest and highest direction within each whole degree, so there are at most 360. */
type Sectors = Record<number, readonly [low: number, high: number]>;

/** The narrowest arc that holds every direction. It is exact up to 359°, and within 1° above. */
export const circularRange: Aggregator<number, Sectors, number> = {
  start: () => ({}),
  add: (state, degrees) => widen(state, onCompass(degrees), onCompass(degrees)),
  merge(state, other) {
    for (const [low, high] of Object.values(other)) widen(state, low, high);
    return state;
  },
  result(state) {
    // Whole-number keys are listed in rising order.
    const sectors = Object.values(state);
    if (sectors.length === 0) return Number.NaN;
    const gaps = sectors.map(
      ([, high], index) => (sectors[index + 1]?.[0] ?? sectors[0]![0] + FULL_TURN) - high,
    );
    return tidy(FULL_TURN - Math.max(...gaps));
  },
};

function widen(sectors: Sectors, low: number, high: number): Sectors {
  const degree = Math.floor(low);
  const [knownLow, knownHigh] = sectors[degree] ?? [low, high];
  sectors[degree] = [Math.min(knownLow, low), Math.max(knownHigh, high)];
  return sectors;
}

function onCompass(degrees: number): number {
  return ((degrees % FULL_TURN) + FULL_TURN) % FULL_TURN;
}

function tidy(degrees: number): number {
  return Math.round(degrees * RESOLUTION) / RESOLUTION + 0;
}
