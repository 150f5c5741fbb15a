import { RUN_COUNT, RUN_MAX, RUN_MIN, SLOT, TILE_COLUMN_BYTES, TILE_SLOTS } from "./layout";
import { addNarrowTile, isNarrow, narrowValue, scaleOf } from "./narrow-tiles";

export function clearThinTile(tile: usize): void {
  for (let at = tile; at < tile + TILE_COLUMN_BYTES; at += 16) v128.store(at, f64x2.splat(NaN));
}

/** Fills the full tile at `full` with the readings of a thin or narrow one. */
export function widenTile(full: usize, tile: i32): void {
  const scale = scaleOf(tile);
  for (let slot: usize = 0; slot < TILE_SLOTS; slot++) {
    const value = isNarrow(tile) ? narrowValue(tile, slot, scale) : load<f64>(8 * (tile + slot));
    const isAbsent = Number.isNaN(value);
    store<f64>(full + slot * 8, select<f64>(Infinity, value, isAbsent));
    store<f64>(full + slot * 8, select<f64>(-Infinity, value, isAbsent), TILE_COLUMN_BYTES);
    store<u32>(full + slot * 4, <u32>!isAbsent, 2 * TILE_COLUMN_BYTES);
  }
}

/**
 * Merges the tiles listed from `tiles` to `tilesEnd` into the run at `scratch`. Keeps the rows that
 * have readings, notes their slots from `firstRow` on, and returns how many they are.
 */
export function mergeRun(
  scratch: usize,
  tiles: usize,
  tilesEnd: usize,
  firstSlot: u32,
  firstRow: u32,
): u32 {
  let leastCounts = i32x4.splat(1);
  for (let slot: usize = 0; slot < TILE_SLOTS; slot += 8) {
    leastCounts = i32x4.min_u(leastCounts, mergeEightSlots(scratch, tiles, tilesEnd, slot));
  }
  for (let listed = tiles; listed < tilesEnd; listed += 4) {
    if (!isNarrow(load<i32>(listed))) continue;
    addNarrowTile(scratch, load<i32>(listed));
    leastCounts = i32x4.splat(1);
  }
  const slots = scratch + SLOT + 4 * firstRow;
  return i32x4.all_true(leastCounts)
    ? noteEverySlot(slots, firstSlot)
    : dropEmptyRows(scratch, slots, firstSlot);
}

export function noteEverySlot(slots: usize, firstSlot: u32): u32 {
  let fourSlots = i32x4.add(i32x4.splat(firstSlot), i32x4(0, 1, 2, 3));
  for (let at = slots; at < slots + 4 * TILE_SLOTS; at += 16) {
    v128.store(at, fourSlots);
    fourSlots = i32x4.add(fourSlots, i32x4.splat(4));
  }
  return TILE_SLOTS;
}

/**
 * A cache line of each thin or full tile, with every result held in a register. Returns the lesser counts.
 * `pmin` and `pmax` keep their first operand where the second is NaN.
 */
// @inline
function mergeEightSlots(scratch: usize, tiles: usize, tilesEnd: usize, slot: usize): v128 {
  let min0 = f64x2.splat(Infinity);
  let min1 = min0;
  let min2 = min0;
  let min3 = min0;
  let max0 = f64x2.neg(min0);
  let max1 = max0;
  let max2 = max0;
  let max3 = max0;
  let frontCounts = i32x4.splat(0);
  let backCounts = frontCounts;
  for (let listed = tiles; listed < tilesEnd; listed += 4) {
    const tile = load<i32>(listed);
    if (tile > 0 && !isNarrow(tile)) {
      const at = 8 * (tile + slot);
      const a = v128.load(at);
      const b = v128.load(at, 16);
      min0 = f64x2.pmin(min0, a);
      max0 = f64x2.pmax(max0, a);
      min1 = f64x2.pmin(min1, b);
      max1 = f64x2.pmax(max1, b);
      frontCounts = i32x4.sub(frontCounts, presence(a, b));
      const c = v128.load(at, 32);
      const d = v128.load(at, 48);
      min2 = f64x2.pmin(min2, c);
      max2 = f64x2.pmax(max2, c);
      min3 = f64x2.pmin(min3, d);
      max3 = f64x2.pmax(max3, d);
      backCounts = i32x4.sub(backCounts, presence(c, d));
    } else if (tile < 0) {
      const at = 8 * (slot - tile);
      min0 = f64x2.pmin(min0, v128.load(at));
      min1 = f64x2.pmin(min1, v128.load(at, 16));
      min2 = f64x2.pmin(min2, v128.load(at, 32));
      min3 = f64x2.pmin(min3, v128.load(at, 48));
      max0 = f64x2.pmax(max0, v128.load(at, TILE_COLUMN_BYTES));
      max1 = f64x2.pmax(max1, v128.load(at, TILE_COLUMN_BYTES + 16));
      max2 = f64x2.pmax(max2, v128.load(at, TILE_COLUMN_BYTES + 32));
      max3 = f64x2.pmax(max3, v128.load(at, TILE_COLUMN_BYTES + 48));
      const counts = at - 4 * slot + 2 * TILE_COLUMN_BYTES;
      frontCounts = i32x4.add(frontCounts, v128.load(counts));
      backCounts = i32x4.add(backCounts, v128.load(counts, 16));
    }
  }
  storeEight(scratch + RUN_MIN + 8 * slot, min0, min1, min2, min3);
  storeEight(scratch + RUN_MAX + 8 * slot, max0, max1, max2, max3);
  v128.store(scratch + 4 * slot, frontCounts, RUN_COUNT);
  v128.store(scratch + 4 * slot, backCounts, RUN_COUNT + 16);
  return i32x4.min_u(frontCounts, backCounts);
}

/** For each of four doubles, -1, or 0 if it is NaN. */
// @inline
function presence(a: v128, b: v128): v128 {
  return i32x4.shuffle(f64x2.eq(a, a), f64x2.eq(b, b), 0, 2, 4, 6);
}

// @inline
function storeEight(at: usize, a: v128, b: v128, c: v128, d: v128): void {
  v128.store(at, a);
  v128.store(at, b, 16);
  v128.store(at, c, 32);
  v128.store(at, d, 48);
}

/** Also repeats the first row eight times after the last, for loops that go by whole vectors. */
function dropEmptyRows(scratch: usize, slots: usize, firstSlot: u32): u32 {
  let rowCount: u32 = 0;
  for (let row: u32 = 0; row < TILE_SLOTS; row++) {
    const count = load<u32>(scratch + 4 * row, RUN_COUNT);
    copyRow(scratch, row, rowCount);
    store<u32>(slots + 4 * rowCount, firstSlot + row);
    // An empty row is overwritten by the next, which spares a branch.
    rowCount += <u32>(count !== 0);
  }
  for (let row = rowCount; row < rowCount + 8; row++) copyRow(scratch, 0, row);
  return rowCount;
}

// @inline
function copyRow(scratch: usize, from: u32, to: u32): void {
  store<u64>(scratch + 8 * to, load<u64>(scratch + 8 * from, RUN_MIN), RUN_MIN);
  store<u64>(scratch + 8 * to, load<u64>(scratch + 8 * from, RUN_MAX), RUN_MAX);
  store<u32>(scratch + 4 * to, load<u32>(scratch + 4 * from, RUN_COUNT), RUN_COUNT);
}

/**
 * Folds rows into a pane's tiles, which `tiles` lists, until one finds no tile or no room in it.
 * Returns where it stops. A NaN is passed over.
 */
export function foldRows(
  tiles: usize,
  slots: usize,
  values: usize,
  firstRow: u32,
  endRow: u32,
): u32 {
  for (let row = firstRow; row < endRow; row++) {
    const value = v128.load64_splat(values + 8 * row);
    if (Number.isNaN(f64x2.extract_lane(value, 0))) continue;
    const slot = load<u32>(slots + 4 * row);

    const tile = load<i32>(tiles + 4 * (slot / TILE_SLOTS));
    const offset = slot % TILE_SLOTS;
    if (tile < 0) {
      const min = 8 * (offset - tile);
      const count = min - 4 * offset + 2 * TILE_COLUMN_BYTES;
      v128.store64_lane(min, f64x2.pmin(v128.load64_zero(min), value), 0);
      v128.store64_lane(
        min + TILE_COLUMN_BYTES,
        f64x2.pmax(v128.load64_zero(min, TILE_COLUMN_BYTES), value),
        0,
      );
      store<u32>(count, load<u32>(count) + 1);
    } else {
      if (tile === 0 || isNarrow(tile) || !Number.isNaN(load<f64>(8 * (tile + offset)))) return row;
      v128.store64_lane(8 * (tile + offset), value, 0);
    }
  }
  return endRow;
}
