// Finds the periods of some rows, and combines each period's rows into a cell for each slot.
// It has no data of its own, so all of its memory is the caller's.

const CELL_BYTES: usize = 24;

/**
 * Lists each period's start, latest time and end row. Returns how many there are, or -1 if the rows
 * are not sorted by period. It overwrites the four times after the last.
 */
export function findPeriods(
  times: usize,
  count: u32,
  periodMs: f64,
  starts: usize,
  latests: usize,
  endRows: usize,
): i32 {
  const end = times + 8 * count;
  v128.store(end, f64x2.splat(Infinity));
  v128.store(end, f64x2.splat(Infinity), 16);
  let periodCount = 0;
  for (let at = times; at < end; periodCount++) {
    const fromMs = floor(load<f64>(at) / periodMs) * periodMs;
    const toMs = fromMs + periodMs;
    const lows = f64x2.splat(fromMs);
    const highs = f64x2.splat(toMs);
    let latest = lows;
    for (; ; at += 32) {
      const front = v128.load(at);
      const back = v128.load(at, 16);
      const later = f64x2.pmax(front, back);
      if (
        !i64x2.all_true(v128.and(f64x2.lt(later, highs), f64x2.ge(f64x2.pmin(front, back), lows)))
      )
        break;
      latest = f64x2.pmax(latest, later);
    }
    latest = f64x2.pmax(latest, i64x2.shuffle(latest, latest, 1, 0));
    for (; load<f64>(at) < toMs; at += 8) {
      if (load<f64>(at) < fromMs) return -1;
      latest = f64x2.pmax(latest, v128.load64_splat(at));
    }
    store<f64>(starts + 8 * periodCount, fromMs);
    v128.store64_lane(latests + 8 * periodCount, latest, 0);
    store<u32>(endRows + 4 * periodCount, u32((at - times) / 8));
  }
  return periodCount;
}

/**
 * Makes a cell for each period and slot with rows, and lists its period, its slot and its extent.
 * `lastCells` has room for a word for each slot. A NaN is passed over. Returns the number of cells.
 */
export function combine(
  values: usize,
  slots: usize,
  endRows: usize,
  periodCount: u32,
  lastCells: usize,
  slotCount: u32,
  cellPeriods: usize,
  cellSlots: usize,
  extents: usize,
): u32 {
  memory.fill(lastCells, 0xff, 4 * slotCount);
  let cellCount = 0;
  let row: u32 = 0;
  for (let period: u32 = 0; period < periodCount; period++) {
    const firstCell = cellCount;
    for (const endRow = load<u32>(endRows + 4 * period); row < endRow; row++) {
      const slot = load<u32>(slots + 4 * row);
      let cell = load<i32>(lastCells + 4 * slot);
      if (cell < firstCell) {
        cell = cellCount++;
        store<i32>(lastCells + 4 * slot, cell);
        store<u32>(cellPeriods + 4 * cell, period);
        store<u32>(cellSlots + 4 * cell, slot);
        store<u64>(extents + CELL_BYTES * cell, 0);
        v128.store(extents + CELL_BYTES * cell, f64x2.splat(-Infinity), 8);
      }
      addValue(extents + CELL_BYTES * cell, values + 8 * row);
    }
  }
  for (let at = extents; at < extents + CELL_BYTES * cellCount; at += CELL_BYTES) {
    store<f64>(at, f64(load<u32>(at)));
    store<f64>(at, -load<f64>(at, 8), 8);
  }
  return cellCount;
}

/** While it is made, an extent has a whole count and its min negated, so one `pmax` serves both ends. */
// @inline
function addValue(extent: usize, at: usize): void {
  const value = load<f64>(at);
  const ends = f64x2.replace_lane(f64x2.splat(-value), 1, value);
  store<u32>(extent, load<u32>(extent) + u32(abs(value) >= 0));
  v128.store(extent, f64x2.pmax(v128.load(extent, 8), ends), 8);
}
