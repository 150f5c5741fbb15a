// asc: --importMemory --sharedMemory --enable threads --maximumMemory 65536 --noExportMemory
//
// Merges panes' tiles (see grid/tile-arena.ts) into a window's rows. It has no state of its own,
// since threads share its memory. Rows are five columns, STRIDE bytes apart:
//
//     min, max, count, variability (f64), slot (i32)
//
// `row` is always the address of a row's min.

const TILE_SLOTS: u32 = 128;
const TILE_COLUMN_BYTES: usize = TILE_SLOTS * 8;

/** The padding takes writes past the last row, and keeps the columns in different cache sets. */
const STRIDE: usize = 65_536 * 8 + 1088;
const MAX: usize = STRIDE;
const COUNT: usize = 2 * STRIDE;
const VARIABILITY: usize = 3 * STRIDE;
const SLOT: usize = 4 * STRIDE;

export function clearThinTile(tile: usize): void {
  for (let at = tile; at < tile + TILE_COLUMN_BYTES; at += 16) v128.store(at, f64x2.splat(NaN));
}

/** Fills the tile `full` with the readings of the tile `thin`. */
export function widenTile(full: usize, thin: usize): void {
  for (let slot: usize = 0; slot < TILE_SLOTS; slot++) {
    const value = load<f64>(thin + slot * 8);
    const isAbsent = Number.isNaN(value);
    store<f64>(full + slot * 8, select<f64>(Infinity, value, isAbsent));
    store<f64>(full + slot * 8, select<f64>(-Infinity, value, isAbsent), TILE_COLUMN_BYTES);
    store<u32>(full + slot * 4, <u32>!isAbsent, 2 * TILE_COLUMN_BYTES);
  }
}

/** Starts a tile's worth of rows, with no readings. */
export function openRows(firstRow: usize): void {
  for (let row = firstRow; row < firstRow + TILE_COLUMN_BYTES; row += 16) {
    v128.store(row, f64x2.splat(Infinity));
    v128.store(row, f64x2.splat(-Infinity), MAX);
    v128.store(row, f64x2.splat(0), COUNT);
  }
}

/** Adds to two rows. `pmin` and `pmax` keep their first operand where the second is NaN. */
// @inline
function addToRows(row: usize, min: v128, max: v128, count: v128): void {
  v128.store(row, f64x2.pmin(v128.load(row), min));
  v128.store(row, f64x2.pmax(v128.load(row, MAX), max), MAX);
  v128.store(row, f64x2.add(v128.load(row, COUNT), count), COUNT);
}

/** 1 for a value, and 0 for NaN. */
// @inline
function presence(values: v128, one: v128): v128 {
  return v128.and(f64x2.eq(values, values), one);
}

export function mergeThinTile(firstRow: usize, tile: usize): void {
  const one = f64x2.splat(1);
  for (let at: usize = 0; at < TILE_COLUMN_BYTES; at += 16) {
    const values = v128.load(tile + at);
    addToRows(firstRow + at, values, values, presence(values, one));
  }
}

/** As `mergeThinTile` thrice. Reading the tiles side by side overlaps their cache misses. */
export function mergeThreeThinTiles(
  firstRow: usize,
  first: usize,
  second: usize,
  third: usize,
): void {
  const one = f64x2.splat(1);
  for (let at: usize = 0; at < TILE_COLUMN_BYTES; at += 16) {
    const row = firstRow + at;
    const a = v128.load(first + at);
    const b = v128.load(second + at);
    const c = v128.load(third + at);
    v128.store(row, f64x2.pmin(f64x2.pmin(f64x2.pmin(v128.load(row), a), b), c));
    v128.store(row, f64x2.pmax(f64x2.pmax(f64x2.pmax(v128.load(row, MAX), a), b), c), MAX);
    const count = f64x2.add(f64x2.add(presence(a, one), presence(b, one)), presence(c, one));
    v128.store(row, f64x2.add(v128.load(row, COUNT), count), COUNT);
  }
}

export function mergeFullTile(firstRow: usize, tile: usize): void {
  for (let at: usize = 0; at < TILE_COLUMN_BYTES; at += 16) {
    const counts = v128.load64_zero(tile + at / 2, 2 * TILE_COLUMN_BYTES);
    const maxima = v128.load(tile + at, TILE_COLUMN_BYTES);
    addToRows(firstRow + at, v128.load(tile + at), maxima, f64x2.convert_low_i32x4_u(counts));
  }
}

// @inline
function hasEmptyRow(firstRow: usize): bool {
  let isEmpty = i64x2.splat(0);
  for (let row = firstRow; row < firstRow + TILE_COLUMN_BYTES; row += 16) {
    isEmpty = v128.or(isEmpty, f64x2.eq(v128.load(row, COUNT), f64x2.splat(0)));
  }
  return v128.any_true(isEmpty);
}

/**
 * Of the rows that were opened after the first `rowCount`, keeps those that have readings, and
 * notes their slots. Returns the new number of rows.
 */
export function closeRows(columns: usize, rowCount: u32, firstSlot: u32): u32 {
  const firstRow = columns + rowCount * 8;
  if (!hasEmptyRow(firstRow)) {
    for (let offset: u32 = 0; offset < TILE_SLOTS; offset += 4) {
      const slots = i32x4.add(i32x4.splat(firstSlot + offset), i32x4(0, 1, 2, 3));
      v128.store(columns + (rowCount + offset) * 4, slots, SLOT);
    }
    return rowCount + TILE_SLOTS;
  }
  for (let offset: u32 = 0; offset < TILE_SLOTS; offset++) {
    const from = firstRow + offset * 8;
    const to = columns + rowCount * 8;
    const count = load<u64>(from, COUNT);
    store<u64>(to, load<u64>(from));
    store<u64>(to, load<u64>(from, MAX), MAX);
    store<u64>(to, count, COUNT);
    store<u32>(columns + rowCount * 4, firstSlot + offset, SLOT);
    // An empty row is overwritten by the next, which spares a branch.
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
export function fillVariability(columns: usize, rowCount: u32): void {
  const scale = f64x2.splat(1e6);
  const limit = f64x2.splat(1e15);
  for (let row = columns; row < columns + rowCount * 8; row += 16) {
    const min = v128.load(row);
    const max = v128.load(row, MAX);
    const low = f64x2.nearest(f64x2.mul(min, scale));
    const high = f64x2.nearest(f64x2.mul(max, scale));
    const fits = f64x2.lt(f64x2.pmax(f64x2.neg(low), high), limit);
    const isLowExact = f64x2.eq(f64x2.div(low, scale), min);
    const isHighExact = f64x2.eq(f64x2.div(high, scale), max);
    const result = row + VARIABILITY;
    if (i64x2.all_true(v128.and(fits, v128.and(isLowExact, isHighExact)))) {
      v128.store(result, f64x2.div(f64x2.sub(high, low), scale));
    } else {
      store<f64>(result, variability(load<f64>(row), load<f64>(row, MAX)));
      store<f64>(result, variability(load<f64>(row, 8), load<f64>(row, MAX + 8)), 8);
    }
  }
}
