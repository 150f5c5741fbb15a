// Turns a column of doubles into a dictionary and 16-bit codes, and codes into Parquet's hybrid
// of runs and bit-packing. Both go a block of 8 rows at a time, so arrays need room for whole
// blocks. Values are compared as bits, which keeps -0 and NaN as they are.

import { packBits } from "./pages/bits";
import { writeVarint } from "./pages/varints";

export { writeDeltas } from "./pages/deltas";

const GOLDEN_RATIO: u64 = ((<u64>0x9e3779b9) << 32) | 0x7f4a7c15;
const TABLE_BITS = 16;
/** Codes by hash, with linear probing. An empty bucket holds 0, the first value's code. */
const TABLE: usize = 0;
const TABLE_BYTES: usize = 2 << TABLE_BITS;

/** How much is looked up in the table before the shortcuts for runs and cycles are tried again. */
const STRETCH_BYTES: usize = 8 * 64;

export const MAX_DISTINCT = 1 << 14;
export const DICTIONARY: usize = TABLE + TABLE_BYTES;
/** Memory from here on is the caller's. */
export const FREE: usize = DICTIONARY + 8 * MAX_DISTINCT + 2 * STRETCH_BYTES;

/** A shorter run would save a few bytes, and cost both writer and reader a wrong branch. */
const MIN_RUN_BYTES: usize = 4 * 16;
/** parquetjs-lite's reader adds up the bytes of a run's code, which is right for these alone. */
const MAX_RUN_CODE: u32 = 255;

/** Adding this to a number below a third of it leaves the whole number in the low bits. */
const ROUNDER: f64 = 6_755_399_441_055_744;

let distinctCount: u32 = 0;

// @inline
function entryAt(code: u32): usize {
  return DICTIONARY + (code << 3);
}

// @inline
function bucketOf(bits: u64): u32 {
  return <u32>((bits * GOLDEN_RATIO) >> (64 - TABLE_BITS));
}

function findOrAdd(bits: u64): u32 {
  let bucket = bucketOf(bits);
  let code = <u32>load<u16>(bucket << 1, TABLE);
  while (load<u64>(code << 3, DICTIONARY) !== bits) {
    if (code === 0) {
      store<u64>(entryAt(distinctCount), bits);
      store<u16>(bucket << 1, distinctCount++, TABLE);
    } else {
      bucket = (bucket + 1) & ((1 << TABLE_BITS) - 1);
    }
    code = load<u16>(bucket << 1, TABLE);
  }
  return code;
}

// @inline
function differences(block: usize, a: v128, b: v128, c: v128, d: v128): v128 {
  return v128.or(
    v128.or(v128.xor(v128.load(block), a), v128.xor(v128.load(block, 16), b)),
    v128.or(v128.xor(v128.load(block, 32), c), v128.xor(v128.load(block, 48), d)),
  );
}

// @inline
function repeatsEntry(block: usize, code: u32): bool {
  const value = v128.load64_splat(entryAt(code));
  return !v128.any_true(differences(block, value, value, value, value));
}

/** Whether a block is the 8 entries after `code`, as it is when a sweep comes round again. */
// @inline
function followsEntry(block: usize, code: u32): bool {
  const next = entryAt(code + 1);
  const a = v128.load(next);
  const b = v128.load(next, 16);
  const c = v128.load(next, 32);
  const d = v128.load(next, 48);
  return !v128.any_true(differences(block, a, b, c, d)) && code + 8 < distinctCount;
}

/** Stores the code in the value's first bucket. Returns 0 if that code is the value's own. */
// @inline
function guessCode(bits: u64, codeAt: usize): u64 {
  const code = <u32>load<u16>(bucketOf(bits) << 1, TABLE);
  store<u16>(codeAt, code);
  return load<u64>(code << 3, DICTIONARY) ^ bits;
}

/** Most blocks have no new value and no collision, so they need only one branch. */
function lookUpBlocks(block: usize, end: usize, codes: usize): void {
  for (; block < end; block += 64, codes += 16) {
    let misses = guessCode(load<u64>(block), codes);
    misses |= guessCode(load<u64>(block, 8), codes + 2);
    misses |= guessCode(load<u64>(block, 16), codes + 4);
    misses |= guessCode(load<u64>(block, 24), codes + 6);
    misses |= guessCode(load<u64>(block, 32), codes + 8);
    misses |= guessCode(load<u64>(block, 40), codes + 10);
    misses |= guessCode(load<u64>(block, 48), codes + 12);
    misses |= guessCode(load<u64>(block, 56), codes + 14);
    if (misses !== 0) probeBlock(block, codes);
  }
}

function probeBlock(block: usize, codes: usize): void {
  for (let row: usize = 0; row < 8; row++) {
    store<u16>(codes + 2 * row, findOrAdd(load<u64>(block + 8 * row)));
  }
}

/** Fills `DICTIONARY` and `codes`. Returns the dictionary's size, or 0 once it passes `limit`. */
export function buildDictionary(values: usize, count: u32, codes: usize, limit: u32): u32 {
  const end = values + (count << 3);
  for (let pad = end; (pad - values) & 63; pad += 8) store<u64>(pad, load<u64>(end - 8));
  memory.fill(TABLE, 0, TABLE_BYTES);
  store<u64>(DICTIONARY, load<u64>(values));
  distinctCount = 1;
  const ascending = i16x8(1, 2, 3, 4, 5, 6, 7, 8);
  let code: u32 = 0;
  for (let block = values; block < end; block += STRETCH_BYTES, codes += STRETCH_BYTES / 4) {
    for (; block < end && repeatsEntry(block, code); block += 64, codes += 16) {
      v128.store(codes, i16x8.splat(<i16>code));
    }
    for (; block < end && followsEntry(block, code); block += 64, codes += 16, code += 8) {
      v128.store(codes, i16x8.add(i16x8.splat(<i16>code), ascending));
    }
    lookUpBlocks(block, min(block + STRETCH_BYTES, end), codes);
    if (distinctCount > limit) return 0;
    if (block + STRETCH_BYTES < end) code = load<u16>(codes + STRETCH_BYTES / 4 - 2);
  }
  return distinctCount;
}

/**
 * Makes codes of 16-bit steps where they lie, by counting them from the least, and fills
 * `DICTIONARY` with their range. Returns its size, or 0 and changes nothing if that passes `limit`.
 */
export function stepsToCodes(steps: usize, count: u32, origin: f64, scale: f64, limit: u32): u32 {
  const end = steps + (count << 1);
  v128.store(end, v128.load16_splat(steps));
  let lows = v128.load(steps);
  let highs = lows;
  for (let block = steps; block < end; block += 16) {
    lows = i16x8.min_u(lows, v128.load(block));
    highs = i16x8.max_u(highs, v128.load(block));
  }
  const least = leastLane(lows);
  const size: u32 = 0x10000 - leastLane(v128.not(highs)) - least;
  if (size > limit) return 0;
  const shift = i16x8.splat(<i16>least);
  for (let at = steps; at < end; at += 16) v128.store(at, i16x8.sub(v128.load(at), shift));
  for (let code: u32 = 0; code < size; code++) {
    store<f64>(entryAt(code), (origin + <f64>(least + code)) / scale);
  }
  return size;
}

function leastLane(lanes: v128): u32 {
  const fours = i16x8.min_u(lanes, i64x2.shuffle(lanes, lanes, 1, 0));
  const twos = i16x8.min_u(fours, i64x2.shr_u(fours, 32));
  return i16x8.extract_lane_u(i16x8.min_u(twos, i32x4.shr_u(twos, 16)), 0);
}

export function stepsToValues(steps: usize, count: u32, origin: f64, scale: f64, out: usize): void {
  for (let row: u32 = 0; row < count; row++) {
    store<f64>(out + (row << 3), (origin + <f64>load<u16>(steps + (row << 1))) / scale);
  }
}

/** Writes `count` times `code` as one run. Returns the end of the output. */
export function writeRun(code: u32, count: u32, bitWidth: u32, out: usize): usize {
  out = writeVarint(out, count << 1);
  store<u16>(out, code);
  return out + ((bitWidth + 7) >> 3);
}

function writePacked(start: usize, end: usize, bitWidth: u32, out: usize): usize {
  if (start === end) return out;
  out = writeVarint(out, ((<u32>((end - start) >> 4)) << 1) | 1);
  const pairWeights = i32x4.splat(1 | (1 << (16 + bitWidth)));
  const lowHalves = i64x2.splat(0xffffffff);
  const quadBits = <u64>(4 * bitWidth);
  for (let block = start; block < end; block += 16, out += bitWidth) {
    const pairs = i32x4.dot_i16x8_s(v128.load(block), pairWeights);
    const upperPairs = i64x2.shl(i64x2.shr_u(pairs, 32), 2 * bitWidth);
    const quads = v128.or(v128.and(pairs, lowHalves), upperPairs);
    const upperQuad = <u64>i64x2.extract_lane(quads, 1);
    store<u64>(out, <u64>i64x2.extract_lane(quads, 0) | (upperQuad << quadBits));
    store<u64>(out, upperQuad >> (64 - quadBits), 8);
  }
  return out;
}

// @inline
function endOfRun(block: usize, end: usize): usize {
  const code = v128.load16_splat(block);
  while (block < end && !v128.any_true(v128.xor(v128.load(block), code))) block += 16;
  return block;
}

/** Returns the end of the output, past which 16 bytes may be overwritten. */
export function writeCodes(codes: usize, count: u32, bitWidth: u32, out: usize): usize {
  const end = codes + (count << 1);
  let paddedEnd = end;
  for (; (paddedEnd - codes) & 15; paddedEnd += 2) store<u16>(paddedEnd, load<u16>(end - 2));
  let unwritten = codes;
  for (let block = codes; block < end; ) {
    const runEnd = endOfRun(block, end);
    const code = <u32>load<u16>(block);
    if (runEnd - block >= MIN_RUN_BYTES && code <= MAX_RUN_CODE) {
      out = writePacked(unwritten, block, bitWidth, out);
      out = writeRun(code, <u32>((min(runEnd, end) - block) >> 1), bitWidth, out);
      unwritten = runEnd;
      block = runEnd;
    } else {
      block = max(runEnd, block + 2 * MIN_RUN_BYTES);
    }
  }
  return writePacked(unwritten, paddedEnd, bitWidth, out);
}

/**
 * Replaces each 32-bit code by its rank among the codes as they are first seen, which it lists at
 * `distinct`, as doubles. `table` has room for a word for each possible code. Returns how many differ.
 */
export function rankCodes(
  codes: usize,
  count: u32,
  table: usize,
  codeCount: u32,
  distinct: usize,
): u32 {
  memory.fill(table, 0xff, 4 * codeCount);
  let size = 0;
  for (let at = codes; at < codes + 4 * count; at += 4) {
    const code = load<u32>(at);
    let rank = load<i32>(table + 4 * code);
    if (rank < 0) {
      rank = size++;
      store<i32>(table + 4 * code, rank);
      store<f64>(distinct + 8 * rank, f64(code));
    }
    store<i32>(at, rank);
  }
  return size;
}

export function narrowCodes(codes: usize, count: u32, out: usize): void {
  for (let row: u32 = 0; row < count; row += 8) {
    v128.store(
      out + 2 * row,
      i16x8.narrow_i32x4_u(v128.load(codes + 4 * row), v128.load(codes + 4 * row, 16)),
    );
  }
}

/** As `writeCodes`, for 32-bit codes, and with no runs. */
export function writeWideCodes(codes: usize, count: u32, bitWidth: u32, out: usize): usize {
  const blockCount = (count + 7) >> 3;
  memory.fill(codes + 4 * count, 0, 4 * 8);
  return packBits<u32>(codes, 8 * blockCount, 0, bitWidth, writeVarint(out, (blockCount << 1) | 1));
}

/** Closes up `values` over its NaNs, and sets a code of 1 for each row kept. Returns how many. */
export function dropNulls(values: usize, count: u32, codes: usize): u32 {
  let keptCount: u32 = 0;
  for (let row: u32 = 0; row < count; row++) {
    const value = load<f64>(values + (row << 3));
    const isPresent = <u32>(abs(value) >= 0);
    store<f64>(values + (keptCount << 3), value);
    store<u16>(codes + (row << 1), isPresent);
    keptCount += isPresent;
  }
  return keptCount;
}

/** Stores the least and the greatest of one or more values at `out`, passing over NaN. */
export function findBounds(values: usize, count: u32, out: usize): void {
  const last = values + ((count - 1) << 3);
  let least = f64x2.pmin(f64x2.splat(Infinity), v128.load64_splat(last));
  let greatest = f64x2.pmax(f64x2.splat(-Infinity), v128.load64_splat(last));
  for (let pair = values; pair < last; pair += 16) {
    least = f64x2.pmin(least, v128.load(pair));
    greatest = f64x2.pmax(greatest, v128.load(pair));
  }
  store<f64>(out, min(f64x2.extract_lane(least, 0), f64x2.extract_lane(least, 1)));
  store<f64>(out, max(f64x2.extract_lane(greatest, 0), f64x2.extract_lane(greatest, 1)), 8);
}

/** Rewrites doubles as 64-bit integers. False if one is not a whole number in range. */
export function toIntegers(values: usize, count: u32): bool {
  const end = values + (count << 3);
  const rounders = f64x2.splat(ROUNDER);
  const limits = f64x2.splat(ROUNDER / 3);
  let at = values;
  for (; at + 16 <= end; at += 16) {
    const pair = v128.load(at);
    const shifted = f64x2.add(pair, rounders);
    const isWhole = f64x2.eq(f64x2.sub(shifted, rounders), pair);
    if (!i64x2.all_true(v128.and(isWhole, f64x2.lt(f64x2.abs(pair), limits)))) break;
    v128.store(at, i64x2.sub(shifted, rounders));
  }
  for (; at < end; at += 8) {
    const value = load<f64>(at);
    if (<f64>(<i64>value) !== value) return false;
    store<i64>(at, <i64>value);
  }
  return true;
}
