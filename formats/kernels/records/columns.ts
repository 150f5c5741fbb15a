/** The address of the first double that is NaN or outside `[low, high]`, or `end`. */
export function findOutside(start: usize, end: usize, low: f64, high: f64): usize {
  const lows = f64x2.splat(low);
  const highs = f64x2.splat(high);
  let at = start;
  for (; at + 32 <= end; at += 32) {
    const first = areWithin(v128.load(at), lows, highs);
    if (!i64x2.all_true(v128.and(first, areWithin(v128.load(at, 16), lows, highs)))) break;
  }
  while (at < end && load<f64>(at) >= low && load<f64>(at) <= high) at += 8;
  return at;
}

// @inline
function areWithin(values: v128, lows: v128, highs: v128): v128 {
  return v128.and(f64x2.ge(values, lows), f64x2.le(values, highs));
}

/** Rewrites doubles, which are whole, as 32-bit integers at the front of their own room. */
export function narrowToIntegers(start: usize, count: usize): void {
  for (let row: usize = 0; row < count; row += 2) {
    v128.store64_lane(start + 4 * row, i32x4.trunc_sat_f64x2_s_zero(v128.load(start + 8 * row)), 0);
  }
}
