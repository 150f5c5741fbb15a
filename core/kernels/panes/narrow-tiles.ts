// A narrow tile has one reading for every slot, each a 16-bit step from NARROW_ORIGIN.
import { toSteps } from "./decimals";
import { COUNT, MAX, MIN, RUN_COUNT, RUN_MAX, RUN_MIN, TILE_SLOTS, VARIABILITY } from "./layout";

export const NARROW_ORIGIN: f64 = -32_768;

/** The bits of a tile's number that hold its scale code. */
const SCALE_BITS = 7;

// @inline
export function isNarrow(tile: i32): bool {
  return (tile & SCALE_BITS) !== 0;
}

// @inline
function stepsOf(tile: i32): usize {
  return 8 * (tile & ~SCALE_BITS);
}

/** Of a tile, or of a bare scale code: 1 is for whole numbers, 2 for tenths, and so on. */
export function scaleOf(tile: i32): f64 {
  let scale: f64 = 1;
  for (let code = tile & SCALE_BITS; code > 1; code--) scale *= 10;
  return scale;
}

/** False if the doubles at `values` are not all steps at the tile's scale. */
export function fillNarrowTile(tile: i32, values: usize): bool {
  const scale = scaleOf(tile);
  // Values of many digits are turned down at a glance.
  if (!toSteps(values, 1, stepsOf(tile), NARROW_ORIGIN, scale)) return false;
  return toSteps(values, TILE_SLOTS, stepsOf(tile), NARROW_ORIGIN, scale);
}

// @inline
export function narrowValue(tile: i32, slot: usize, scale: f64): f64 {
  return (NARROW_ORIGIN + <f64>load<u16>(stepsOf(tile) + 2 * slot)) / scale;
}

/** Adds a tile to the run's rows, for where it meets tiles of other kinds. */
export function addNarrowTile(scratch: usize, tile: i32): void {
  const scales = f64x2.splat(scaleOf(tile));
  const origins = f64x2.splat(NARROW_ORIGIN);
  for (let slot: usize = 0; slot < TILE_SLOTS; slot += 2) {
    const steps = i32x4.extend_low_i16x8_u(v128.load32_zero(stepsOf(tile) + 2 * slot));
    const values = f64x2.div(f64x2.add(origins, f64x2.convert_low_i32x4_s(steps)), scales);
    const row = scratch + 8 * slot;
    v128.store(row, f64x2.pmin(v128.load(row, RUN_MIN), values), RUN_MIN);
    v128.store(row, f64x2.pmax(v128.load(row, RUN_MAX), values), RUN_MAX);
  }
  const ones = i32x4.splat(1);
  for (let at = scratch; at < scratch + 4 * TILE_SLOTS; at += 16) {
    v128.store(at, i32x4.add(v128.load(at, RUN_COUNT), ones), RUN_COUNT);
  }
}

/** How many of the listed tiles there are, if all are narrow and of that scale, or else 0. */
export function countAlike(tiles: usize, tilesEnd: usize, scaleCode: i32): u32 {
  let count: u32 = 0;
  for (let listed = tiles; listed < tilesEnd; listed += 4) {
    const tile = load<i32>(listed);
    if (tile === 0) continue;
    if ((tile & SCALE_BITS) !== scaleCode) return 0;
    count++;
  }
  return count <= u16.MAX_VALUE ? count : 0;
}

/** Merges `count` such tiles straight into columns of steps, sixteen slots at a time. */
export function mergeAlike(out: usize, tiles: usize, tilesEnd: usize, count: u32): void {
  const counts = i16x8.splat(<i16>count);
  for (let at: usize = 0; at < 2 * TILE_SLOTS; at += 32) {
    let frontMin = i16x8.splat(-1);
    let backMin = frontMin;
    let frontMax = i16x8.splat(0);
    let backMax = frontMax;
    for (let listed = tiles; listed < tilesEnd; listed += 4) {
      const tile = load<i32>(listed);
      if (tile === 0) continue;
      const front = v128.load(stepsOf(tile) + at);
      const back = v128.load(stepsOf(tile) + at, 16);
      frontMin = i16x8.min_u(frontMin, front);
      backMin = i16x8.min_u(backMin, back);
      frontMax = i16x8.max_u(frontMax, front);
      backMax = i16x8.max_u(backMax, back);
    }
    storeSteps(out + at, frontMin, frontMax, counts);
    storeSteps(out + at + 16, backMin, backMax, counts);
  }
}

// @inline
function storeSteps(at: usize, min: v128, max: v128, counts: v128): void {
  v128.store(at, min, MIN);
  v128.store(at, max, MAX);
  v128.store(at, i16x8.sub(max, min), VARIABILITY);
  v128.store(at, counts, COUNT);
}
