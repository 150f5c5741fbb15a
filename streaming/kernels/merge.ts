// asc: --importMemory --sharedMemory --enable threads --maximumMemory 65536 --noExportMemory
//
// Merges panes into windows. It has no state of its own, since threads share its memory.
// A tile is 128 minima (f64), 128 maxima (f64) and 128 counts (u32): see grid/tile-arena.ts.

const TILE_SLOTS: usize = 128;
const MAXIMA: usize = TILE_SLOTS * 8;
const COUNTS: usize = TILE_SLOTS * 16;

/** Makes `tile` hold no readings. */
export function clearTile(tile: usize): void {
  for (let at: usize = 0; at < MAXIMA; at += 16) {
    v128.store(tile + at, f64x2.splat(Infinity));
    v128.store(tile + at, f64x2.splat(-Infinity), MAXIMA);
  }
  for (let at: usize = 0; at < TILE_SLOTS * 4; at += 16) {
    v128.store(tile + at, i32x4.splat(0), COUNTS);
  }
}

// @inline
function mergeExtremes(into: usize, from: usize): void {
  v128.store(into, f64x2.pmin(v128.load(into), v128.load(from)));
  v128.store(into, f64x2.pmax(v128.load(into, MAXIMA), v128.load(from, MAXIMA)), MAXIMA);
}

/** Adds the readings of the tile `from` to the tile `into`. */
export function mergeTile(into: usize, from: usize): void {
  for (let at: usize = 0; at < TILE_SLOTS * 4; at += 16) {
    mergeExtremes(into + 2 * at, from + 2 * at);
    mergeExtremes(into + 2 * at + 16, from + 2 * at + 16);
    const counts = i32x4.add(v128.load(into + at, COUNTS), v128.load(from + at, COUNTS));
    v128.store(into + at, counts, COUNTS);
  }
}

/**
 * Appends a row for each slot of `tile` that has readings, and returns the new number of rows.
 * `columns` is five arrays, `stride` bytes apart: min, max, count, variability (f64), slot (i32).
 */
export function appendRows(
  tile: usize,
  firstSlot: u32,
  columns: usize,
  stride: usize,
  rowCount: u32,
): u32 {
  for (let slot: u32 = 0; slot < <u32>TILE_SLOTS; slot++) {
    const count = load<u32>(tile + slot * 4, COUNTS);
    const row = columns + rowCount * 8;
    store<u64>(row, load<u64>(tile + slot * 8));
    store<u64>(row + stride, load<u64>(tile + slot * 8, MAXIMA));
    store<f64>(row + 2 * stride, <f64>count);
    store<u32>(columns + 4 * stride + rowCount * 4, firstSlot + slot);
    // An empty slot's row is overwritten by the next, which spares a branch.
    rowCount += <u32>(count !== 0);
  }
  return rowCount;
}

/** The twin of core's `variability`. */
function variability(min: f64, max: f64): f64 {
  const magnitude = Math.max(Math.abs(min), Math.abs(max));
  let scale: f64 = 1;
  while (scale < 1e22 && magnitude * (scale * 10) < 1e15) scale *= 10;
  const low = nearest<f64>(min * scale);
  const high = nearest<f64>(max * scale);
  const isDecimal = magnitude < 1e15 && low / scale === min && high / scale === max;
  return isDecimal ? (high - low) / scale : max - min;
}

/** Fills the variability column, two rows at a time where values have up to six decimals. */
export function fillVariability(columns: usize, stride: usize, rowCount: u32): void {
  const scale = f64x2.splat(1e6);
  const limit = f64x2.splat(1e15);
  for (let row = columns; row < columns + rowCount * 8; row += 16) {
    const min = v128.load(row);
    const max = v128.load(row + stride);
    const low = f64x2.nearest(f64x2.mul(min, scale));
    const high = f64x2.nearest(f64x2.mul(max, scale));
    const fits = f64x2.lt(f64x2.pmax(f64x2.neg(low), high), limit);
    const isLowExact = f64x2.eq(f64x2.div(low, scale), min);
    const isHighExact = f64x2.eq(f64x2.div(high, scale), max);
    const result = row + 3 * stride;
    if (i64x2.all_true(v128.and(fits, v128.and(isLowExact, isHighExact)))) {
      v128.store(result, f64x2.div(f64x2.sub(high, low), scale));
    } else {
      store<f64>(result, variability(load<f64>(row), load<f64>(row + stride)));
      store<f64>(result, variability(load<f64>(row, 8), load<f64>(row + stride, 8)), 8);
    }
  }
}
