// A counting sort of rows by which of some equal bands their x lies in.

import { ROUNDER } from "./panes/decimals";

export const BANDS: u32 = 128;

/** An x beyond the bands is taken into one of them. */
// @inline
function cursorOf(cursors: usize, x: f64, least: f64, bandsPerUnit: f64): usize {
  return cursors + 4 * (u32(reinterpret<u64>((x - least) * bandsPerUnit + ROUNDER)) & (BANDS - 1));
}

/** Sorts `count` rows of three columns, `stride` apart and x first, into three more at `out`. */
export function sortByBand(
  rows: usize,
  count: u32,
  stride: usize,
  least: f64,
  bandsPerUnit: f64,
  cursors: usize,
  out: usize,
): void {
  const end = rows + 8 * count;
  memory.fill(cursors, 0, 4 * BANDS);
  for (let at = rows; at < end; at += 8) {
    const cursor = cursorOf(cursors, load<f64>(at), least, bandsPerUnit);
    store<u32>(cursor, load<u32>(cursor) + 8);
  }
  for (let cursor = cursors; cursor < cursors + 4 * BANDS; cursor += 4) {
    const byteLength = load<u32>(cursor);
    store<usize>(cursor, out);
    out += byteLength;
  }
  for (let at = rows; at < end; at += 8) {
    const cursor = cursorOf(cursors, load<f64>(at), least, bandsPerUnit);
    const to = load<usize>(cursor);
    store<usize>(cursor, to + 8);
    store<u64>(to, load<u64>(at));
    store<u64>(to + stride, load<u64>(at + stride));
    store<u64>(to + 2 * stride, load<u64>(at + 2 * stride));
  }
}
