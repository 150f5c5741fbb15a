// asc: --importMemory --sharedMemory --enable threads --maximumMemory 65536 --noExportMemory
//
// Merges panes' tiles into a window's rows. It has no state of its own, since threads share its
// memory. `tiles` lists, for each of `runCount` runs of slots in turn, its tile in every pane.
import { appendDecimals } from "./grid/decimals";
import { appendDoubles } from "./grid/doubles";
import { ORIGIN, RUN_MIN, TILE_SLOTS } from "./grid/layout";
import { mergeRun } from "./grid/tiles";

export { COUNT, MAX, MIN, ORIGIN, SCRATCH_BYTES, SLOT, VARIABILITY } from "./grid/layout";
export { clearThinTile, widenTile } from "./grid/tiles";

/** The first row's min is given this step, which leaves as many below it as above. */
const MIDDLE_STEP: f64 = 32_768;
/** Beyond this, steps near the origin would have more than the 15 digits that a double keeps. */
const MAX_ORIGIN: f64 = 1e14;

/** Leaves a row in the columns for each place with readings, and returns how many. */
export function mergeAsDoubles(scratch: usize, tiles: usize, runCount: u32, paneCount: u32): u32 {
  let rowCount: u32 = 0;
  for (let run: u32 = 0; run < runCount; run++, tiles += 4 * paneCount) {
    const added = mergeRun(scratch, tiles, tiles + 4 * paneCount, run * TILE_SLOTS, rowCount);
    appendDoubles(scratch, added, rowCount);
    rowCount += added;
  }
  return rowCount;
}

/** The same in steps of 1 / `scale`, whose origin it stores. Returns -1 if a row cannot be so. */
export function mergeAsDecimals(
  scratch: usize,
  tiles: usize,
  runCount: u32,
  paneCount: u32,
  scale: f64,
): i32 {
  let rowCount: u32 = 0;
  let origin: f64 = 0;
  for (let run: u32 = 0; run < runCount; run++, tiles += 4 * paneCount) {
    const added = mergeRun(scratch, tiles, tiles + 4 * paneCount, run * TILE_SLOTS, rowCount);
    if (added === 0) continue;
    if (rowCount === 0) origin = nearest<f64>(load<f64>(scratch, RUN_MIN) * scale) - MIDDLE_STEP;
    if (abs(origin) > MAX_ORIGIN) return -1;
    if (!appendDecimals(scratch, added, rowCount, origin, scale)) return -1;
    rowCount += added;
  }
  store<f64>(scratch, origin, ORIGIN);
  return rowCount;
}
