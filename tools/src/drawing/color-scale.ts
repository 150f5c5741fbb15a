import { type Palette, toPixels } from "./colormaps.js";
import { type Extent, spanOf } from "./field.js";

/** Spreads `range` evenly over `palette`. Values beyond it take the colour of the nearer end. */
export interface ColorScale {
  readonly palette: Palette;
  readonly range: Extent;
  /** Values are the numbers of categories, which must not be averaged. */
  readonly isCategorical?: boolean;
}

/** Gives the pixel for a value: transparent for NaN. */
export type Colorer = (value: number) => number;

export function colorerOf({ palette, range }: ColorScale): Colorer {
  const pixels = toPixels(palette);
  const [low] = range;
  const stepsPerUnit = pixels.length / spanOf(range);
  const last = pixels.length - 1;
  return (value) => {
    if (Number.isNaN(value)) return 0;
    const step = (value - low) * stepsPerUnit;
    return pixels[step >= last ? last : step > 0 ? step | 0 : 0]!;
  };
}

export interface Limits {
  readonly min?: number | undefined;
  readonly max?: number | undefined;
}

const SAMPLE_SIZE = 20_000;
/** An outlier lies this many times the spread of the middle 80% beyond it. */
const OUTLIER_SPREADS = 4;
/** The share of the range that is added for outliers, so that no other value has their colour. */
const HEADROOM = 0.15;
const FINITE: Extent = [-Number.MAX_VALUE, Number.MAX_VALUE];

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

/** The range to colour: `limits` where given, and otherwise one that outliers do not stretch. */
export function colorRange(values: ArrayLike<number>, { min, max }: Limits = {}): Extent {
  const [least, greatest] = extentOf(values);
  const usual = extentOf(values, outlierFences(values));
  const headroom = Math.max(0, HEADROOM * spanOf(usual));
  const low = min ?? Math.max(least, usual[0] - headroom);
  const high = max ?? Math.min(greatest, usual[1] + headroom);
  if (low < high) return [low, high];
  if (min !== undefined) return [min, min + (Math.abs(min) || 1)];
  if (max !== undefined) return [max - (Math.abs(max) || 1), max];
  // One value throughout, or none at all.
  return low === high && low !== 0 ? [Math.min(0, low), Math.max(0, low)] : [0, 1];
}

function outlierFences(values: ArrayLike<number>): Extent {
  const sample = sortedSample(values);
  // A map that is mostly calm has its spread in the rest.
  const varied = sample.filter((value) => value > sample[0]!);
  const [low, high] = middleOf(varied);
  const reach = OUTLIER_SPREADS * (high - low || high - sample[0]!);
  return reach > 0 ? [Math.min(low - reach, middleOf(sample)[0]), high + reach] : FINITE;
}

/** From the 10th to the 90th percentile, rounded outwards, so ten values or fewer are all in. */
export function middleOf(sorted: Float64Array): Extent {
  const margin = Math.floor((sorted.length - 1) / 10);
  return [sorted[margin] ?? Number.NaN, sorted[sorted.length - 1 - margin] ?? Number.NaN];
}

/** Of the finite values. Its steps are irregular, so that it cannot fall in with a grid's columns. */
export function sortedSample(values: ArrayLike<number>): Float64Array {
  const sample: number[] = [];
  const step = values.length > SAMPLE_SIZE ? values.length / SAMPLE_SIZE + Math.SQRT1_2 : 1;
  for (let at = 0; at < values.length; at += step) {
    const value = values[Math.floor(at)]!;
    if (Number.isFinite(value)) sample.push(value);
  }
  return Float64Array.from(sample).sort();
}
