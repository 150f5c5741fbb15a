// The built-in statistics of plain numbers. States hold no infinities or NaNs for finite values, so
// they survive JSON even when empty. Where no values give no answer, the result is NaN.
export type { PackedAggregator } from "./aggregator.js";
export { count } from "./count.js";
export { type Extent, type Extremes, extent, max, min, range } from "./extent.js";
export { type Moments, sampleStddev, stddev, turbulenceIntensity } from "./moments.js";
export { mean, sum, type Total } from "./sum.js";
