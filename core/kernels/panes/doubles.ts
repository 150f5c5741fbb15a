import { COUNT, MAX, MIN, RUN_COUNT, RUN_MAX, RUN_MIN, VARIABILITY } from "./layout";

/** Appends the run's rows to the columns, as doubles, after their first `firstRow`. */
export function appendDoubles(scratch: usize, rowCount: u32, firstRow: u32): void {
  const zero = f64x2.splat(0);
  for (let row: u32 = 0; row < rowCount; row += 2) {
    // Adding 0 turns -0 into 0, so that the order of readings cannot show in a result.
    const min = f64x2.add(v128.load(scratch + 8 * row, RUN_MIN), zero);
    const max = f64x2.add(v128.load(scratch + 8 * row, RUN_MAX), zero);
    const counts = v128.load64_zero(scratch + 4 * row, RUN_COUNT);
    const out = scratch + 8 * (firstRow + row);
    v128.store(out, min, MIN);
    v128.store(out, max, MAX);
    v128.store(out, f64x2.convert_low_i32x4_u(counts), COUNT);
    v128.store(out, variabilities(min, max), VARIABILITY);
  }
}

/** The twin of core's `variability`, for two rows. */
// @inline
export function variabilities(min: v128, max: v128): v128 {
  const scale = scalesFor(f64x2.pmax(f64x2.neg(min), max));
  const low = f64x2.nearest(f64x2.mul(min, scale));
  const high = f64x2.nearest(f64x2.mul(max, scale));
  const fits = f64x2.lt(f64x2.pmax(f64x2.neg(low), high), f64x2.splat(1e15));
  const isLowExact = f64x2.eq(f64x2.div(low, scale), min);
  const isHighExact = f64x2.eq(f64x2.div(high, scale), max);
  const isDecimal = v128.and(fits, v128.and(isLowExact, isHighExact));
  return v128.bitselect(f64x2.div(f64x2.sub(high, low), scale), f64x2.sub(max, min), isDecimal);
}

/** The largest powers of ten, from 1 to 1e22, that keep the magnitudes below 1e15. */
// @inline
function scalesFor(magnitudes: v128): v128 {
  let scales = f64x2.splat(1);
  scales = raise(scales, magnitudes, 1e16);
  scales = raise(scales, magnitudes, 1e8);
  scales = raise(scales, magnitudes, 1e4);
  scales = raise(scales, magnitudes, 1e2);
  return raise(scales, magnitudes, 1e1);
}

// @inline
function raise(scales: v128, magnitudes: v128, factor: f64): v128 {
  const raised = f64x2.mul(scales, f64x2.splat(factor));
  const fits = f64x2.lt(f64x2.mul(magnitudes, raised), f64x2.splat(1e15));
  return v128.bitselect(raised, scales, v128.and(fits, f64x2.le(raised, f64x2.splat(1e22))));
}
