/** Means are tidied to six decimals at most. */
const SCALE = 1e6;
/** Rounding errors mostly cancel, so even a long sum is seldom off by more steps than this. */
const MOST_ROUNDINGS = 16;
/** With more noise than this, a short decimal could lie within it by chance. */
const MOST_NOISE = 1e-9;

/**
 * `sum / count`, or the short decimal that differs from it by no more than the rounding of the
 * sum: 14 and not 13.999999999999998. The mean of one value is that value.
 */
export function decimalMean(sum: number, count: number): number {
  const mean = sum / count;
  const short = Math.round(mean * SCALE) / SCALE;
  const noise = Math.abs(mean) * Number.EPSILON * Math.min(count - 1, MOST_ROUNDINGS);
  return noise < MOST_NOISE && Math.abs(short - mean) <= noise ? short : mean;
}
