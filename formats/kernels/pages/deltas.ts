// Parquet's DELTA_BINARY_PACKED. After the first value come blocks of differences, each with its
// least, and four miniblocks that are bit-packed as their excess over that.

import { packBits, unpackBits } from "./bits";
import { readVarint, readZigzag, varintEnd, writeVarint, writeZigzag } from "./varints";

const MINIBLOCKS: u32 = 4;
const MINIBLOCK_ROWS: u32 = 32;
const BLOCK_ROWS = MINIBLOCKS * MINIBLOCK_ROWS;

/** Writes one or more 64-bit integers below 2^53, and destroys them. They need room for a block more. */
export function writeDeltas(values: usize, count: u32, out: usize): usize {
  out = writeVarint(writeVarint(writeVarint(out, BLOCK_ROWS), MINIBLOCKS), count);
  out = writeZigzag(out, load<i64>(values));
  for (let first: u32 = 1; first < count; first += BLOCK_ROWS, values += 8 * BLOCK_ROWS) {
    out = writeBlock(values, min(BLOCK_ROWS, count - first), out);
  }
  return out;
}

/** Each value makes way for its difference from the next. */
function writeBlock(values: usize, count: u32, out: usize): usize {
  const end = values + 8 * count;
  let least = i64.MAX_VALUE;
  for (let at = values; at < end; at += 8) {
    const delta = load<i64>(at, 8) - load<i64>(at);
    store<i64>(at, delta);
    least = min(least, delta);
  }
  for (let at = end; at < values + 8 * BLOCK_ROWS; at += 8) store<i64>(at, least);

  let widths = writeZigzag(out, least);
  store<u32>(widths, 0);
  out = widths + MINIBLOCKS;
  const leasts = i64x2.splat(least);
  for (let mini = values; mini < end; mini += 8 * MINIBLOCK_ROWS) {
    let bits = i64x2.splat(0);
    for (let at = mini; at < mini + 8 * MINIBLOCK_ROWS; at += 16) {
      bits = v128.or(bits, i64x2.sub(v128.load(at), leasts));
    }
    const bitWidth = 64 - <u32>clz(i64x2.extract_lane(bits, 0) | i64x2.extract_lane(bits, 1));
    store<u8>(widths++, bitWidth);
    if (bitWidth > 0) out = packBits<u64>(mini, MINIBLOCK_ROWS, least, bitWidth, out);
  }
  return out;
}

/** Reads what `writeDeltas` wrote, as doubles. False unless it is `count` values that end at `end`. */
export function readDeltas(at: usize, end: usize, out: usize, count: u32): bool {
  if (readVarint(at) !== BLOCK_ROWS || readVarint(varintEnd) !== MINIBLOCKS) return false;
  if (readVarint(varintEnd) !== count) return false;
  let value = readZigzag(varintEnd);
  store<f64>(out, <f64>value);
  at = varintEnd;
  for (let row: u32 = 1; row < count && at < end; ) {
    const least = readZigzag(at);
    const widths = varintEnd;
    at = widths + MINIBLOCKS;
    for (let mini: u32 = 0; mini < MINIBLOCKS && row < count; mini++) {
      const bitWidth = <u32>load<u8>(widths + mini);
      for (let index: u32 = 0; index < MINIBLOCK_ROWS && row < count; index++, row++) {
        value += least + <i64>unpackBits(at, index, bitWidth);
        store<f64>(out + 8 * row, <f64>value);
      }
      at += (bitWidth * MINIBLOCK_ROWS) / 8;
    }
  }
  return at === end;
}
