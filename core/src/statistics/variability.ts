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
