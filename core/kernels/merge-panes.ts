// asc: --importMemory --sharedMemory --enable threads --maximumMemory 65536 --noExportMemory
//
// Merges panes' tiles into a window's rows. It has no state of its own, since threads share its
// memory. `tiles` lists, for each of `runCount` runs of slots in turn, its tile in every pane.
import { appendDecimals } from "./panes/decimals";
import { appendDoubles } from "./panes/doubles";
import { ORIGIN, RUN_MIN, SLOT, TILE_SLOTS } from "./panes/layout";
import { countAlike, mergeAlike, NARROW_ORIGIN, scaleOf } from "./panes/narrow-tiles";
import { mergeRun, noteEverySlot } from "./panes/tiles";

export { COUNT, MAX, MIN, ORIGIN, SCRATCH_BYTES, SLOT, VARIABILITY } from "./panes/layout";
export { fillNarrowTile } from "./panes/narrow-tiles";
export { clearThinTile, foldRows, widenTile } from "./panes/tiles";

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

/** The same in steps of that scale, whose origin it stores. Returns -1 if some row has none. */
export function mergeAsDecimals(
  scratch: usize,
  tiles: usize,
  runCount: u32,
  paneCount: u32,
  scaleCode: i32,
): i32 {
  const scale = scaleOf(scaleCode);
  let rowCount: u32 = 0;
  let origin = NARROW_ORIGIN;
  for (let run: u32 = 0; run < runCount; run++, tiles += 4 * paneCount) {
    const tilesEnd = tiles + 4 * paneCount;
    const alikeCount = origin === NARROW_ORIGIN ? countAlike(tiles, tilesEnd, scaleCode) : 0;
    if (alikeCount > 0) {
      mergeAlike(scratch + 2 * rowCount, tiles, tilesEnd, alikeCount);
      rowCount += noteEverySlot(scratch + SLOT + 4 * rowCount, run * TILE_SLOTS);
      continue;
    }
    const added = mergeRun(scratch, tiles, tilesEnd, run * TILE_SLOTS, rowCount);
    if (added === 0) continue;
    if (rowCount === 0) origin = originFor(nearest<f64>(load<f64>(scratch, RUN_MIN) * scale));
    if (abs(origin) > MAX_ORIGIN) return -1;
    if (!appendDecimals(scratch, added, rowCount, origin, scale)) return -1;
    rowCount += added;
  }
  store<f64>(scratch, origin, ORIGIN);
  return rowCount;
}

/** That of narrow tiles, unless the first value is too far from 0. It is then the middle step. */
function originFor(firstUnits: f64): f64 {
  return abs(firstUnits) < -NARROW_ORIGIN ? NARROW_ORIGIN : firstUnits + NARROW_ORIGIN;
}
