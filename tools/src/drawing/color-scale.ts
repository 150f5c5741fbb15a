import { type Palette, toPixels } from "./colormaps.js";
import { extentOf, FINITE, middleOf, sortedSample } from "./extents.js";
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

/** An outlier lies this many times the spread of the middle 80% beyond it. */
const OUTLIER_SPREADS = 4;
/** The share of the range that is added for outliers, so that no other value has their colour. */
const HEADROOM = 0.15;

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
  // Where most values are the minimum, the spread is that of the others.
  const varied = sample.filter((value) => value > sample[0]!);
  const [low, high] = middleOf(varied);
  const reach = OUTLIER_SPREADS * (high - low || high - sample[0]!);
  return reach > 0 ? [Math.min(low - reach, middleOf(sample)[0]), high + reach] : FINITE;
}
