// Turns Parquet's hybrid of runs and bit-packing into doubles, by way of a dictionary.
// It goes a block of 8 rows at a time, so the output needs room for a whole last block.

import { unpackBits } from "./pages/bits";
import { readVarint, varintEnd } from "./pages/varints";

export { readDeltas } from "./pages/deltas";
export { decompress } from "./pages/snappy";

/** Four wider codes do not fit one load. */
const MAX_NARROW_BITS: u32 = 16;

// @inline
function gatherFour(codes: u64, bitWidth: u64, dictionary: usize, out: usize): void {
  const mask = (1 << (<u32>bitWidth)) - 1;
  store<u64>(out, load<u64>(dictionary + ((<u32>codes & mask) << 3)));
  codes >>= bitWidth;
  store<u64>(out, load<u64>(dictionary + ((<u32>codes & mask) << 3)), 8);
  codes >>= bitWidth;
  store<u64>(out, load<u64>(dictionary + ((<u32>codes & mask) << 3)), 16);
  codes >>= bitWidth;
  store<u64>(out, load<u64>(dictionary + ((<u32>codes & mask) << 3)), 24);
}

function gather(packed: usize, bitWidth: u32, dictionary: usize, out: usize, end: usize): void {
  // The second four codes of a block start in the middle of a byte if their width is odd.
  const halfBytes = bitWidth >> 1;
  const halfBits = <u64>((bitWidth & 1) << 2);
  for (; out < end; out += 64, packed += bitWidth) {
    gatherFour(load<u64>(packed), bitWidth, dictionary, out);
    gatherFour(load<u64>(packed + halfBytes) >> halfBits, bitWidth, dictionary, out + 32);
  }
}

function gatherWide(packed: usize, bitWidth: u32, dictionary: usize, out: usize, end: usize): void {
  for (let index: u32 = 0; out < end; out += 8, index++) {
    store<u64>(out, load<u64>(dictionary + 8 * <usize>unpackBits(packed, index, bitWidth)));
  }
}

function repeat(entry: usize, out: usize, end: usize): void {
  const pair = v128.load64_splat(entry);
  for (; out < end; out += 64) {
    v128.store(out, pair);
    v128.store(out, pair, 16);
    v128.store(out, pair, 32);
    v128.store(out, pair, 48);
  }
}

/** Writes `count` entries of `dictionary` to `out`. False if the codes end before that. */
export function decodeCodes(
  codes: usize,
  codesEnd: usize,
  bitWidth: u32,
  dictionary: usize,
  out: usize,
  count: u32,
): bool {
  const outEnd = out + (count << 3);
  while (out < outEnd && codes < codesEnd) {
    const header = <u32>readVarint(codes);
    codes = varintEnd;
    const isPacked = header & 1;
    const length = header >> 1;
    const end = min(outEnd, out + (length << (isPacked ? 6 : 3)));
    if (isPacked && bitWidth > MAX_NARROW_BITS) gatherWide(codes, bitWidth, dictionary, out, end);
    else if (isPacked) gather(codes, bitWidth, dictionary, out, end);
    else repeat(dictionary + ((<u32>load<u16>(codes) & ((1 << bitWidth) - 1)) << 3), out, end);
    codes += isPacked ? length * bitWidth : (bitWidth + 7) >> 3;
    out = end;
  }
  return out === outEnd && codes === codesEnd;
}

/** Rewrites 64-bit integers as doubles. */
export function toDoubles(values: usize, count: u32): void {
  for (let at = values; at < values + (count << 3); at += 8) store<f64>(at, <f64>load<i64>(at));
}

/** Moves `count` values apart to the rows whose level is not 0, and makes the other rows NaN. */
export function spreadOverNulls(values: usize, count: u32, levels: usize, rowCount: u32): void {
  for (let row = <i32>rowCount - 1; row >= 0; row--) {
    const isPresent = load<f64>(levels + (row << 3)) !== 0;
    store<f64>(values + (row << 3), isPresent ? load<f64>(values + (--count << 3)) : f64.NaN);
  }
}
