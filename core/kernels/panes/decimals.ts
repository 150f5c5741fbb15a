// Most instruments give a few digits. Such values are written as 16-bit steps from an origin,
//
//     value = (origin + step) / scale
//
// which takes a quarter of the memory, and leaves the encoder no dictionary to search.
import { COUNT, MAX, MIN, RUN_COUNT, RUN_MAX, RUN_MIN, VARIABILITY } from "./layout";

/** Adding this to a small number rounds it, and leaves the whole number in the double's low bits. */
export const ROUNDER: f64 = 6_755_399_441_055_744;

/** As `appendDoubles`, in steps. False if some value has none. Variability and count start at 0. */
export function appendDecimals(
  scratch: usize,
  rowCount: u32,
  firstRow: u32,
  origin: f64,
  scale: f64,
): bool {
  const out = scratch + 2 * firstRow;
  const isExact =
    toSteps(scratch + RUN_MIN, rowCount, out + MIN, origin, scale) &&
    toSteps(scratch + RUN_MAX, rowCount, out + MAX, origin, scale);
  let allCounts = i32x4.splat(0);
  for (let row: u32 = 0; row < rowCount; row += 8) {
    const at = out + 2 * row;
    v128.store(at, i16x8.sub(v128.load(at, MAX), v128.load(at, MIN)), VARIABILITY);
    const front = v128.load(scratch + 4 * row, RUN_COUNT);
    const back = v128.load(scratch + 4 * row, RUN_COUNT + 16);
    v128.store(at, i16x8.narrow_i32x4_u(front, back), COUNT);
    allCounts = v128.or(allCounts, v128.or(front, back));
  }
  return isExact && !v128.any_true(i32x4.shr_u(allCounts, 16));
}

/** False unless every step fits 16 bits and gives its value back exactly. */
export function toSteps(values: usize, count: u32, out: usize, origin: f64, scale: f64): bool {
  const scales = f64x2.splat(scale);
  const rounders = f64x2.splat(ROUNDER - origin);
  const lowest = f64x2.splat(ROUNDER);
  let misses = i64x2.splat(0);
  let strayBits = misses;
  for (let at = values; at < values + 8 * count; at += 32, out += 8) {
    const front = v128.load(at);
    const back = v128.load(at, 16);
    const frontSteps = f64x2.add(f64x2.mul(front, scales), rounders);
    const backSteps = f64x2.add(f64x2.mul(back, scales), rounders);
    misses = v128.or(misses, f64x2.ne(f64x2.div(f64x2.sub(frontSteps, rounders), scales), front));
    misses = v128.or(misses, f64x2.ne(f64x2.div(f64x2.sub(backSteps, rounders), scales), back));
    strayBits = v128.or(strayBits, v128.xor(frontSteps, lowest));
    strayBits = v128.or(strayBits, v128.xor(backSteps, lowest));
    const steps = i32x4.shuffle(frontSteps, backSteps, 0, 2, 4, 6);
    v128.store64_lane(out, i16x8.narrow_i32x4_u(steps, steps), 0);
  }
  return !v128.any_true(v128.or(misses, i64x2.shr_u(strayBits, 16)));
}
