// Snappy's raw format: the length as a varint, then literals and copies of earlier bytes. The low
// two bits of an element's first byte give its kind.

import { readVarint, varintEnd, writeVarint } from "./varints";

const LITERAL = 0;
const NEAR_COPY = 1;
const FAR_COPY = 2;
const MAX_COPY_BYTES: usize = 64;

/** Copies reach back within a block only, so that a position fits 16 bits. */
const BLOCK_BYTES: usize = 1 << 16;
const HASH_BITS = 13;
export const SNAPPY_TABLE_BYTES: usize = 2 << HASH_BITS;

/** Each time so many looks in a row find no match, the search takes a longer step. */
const MISSES_PER_STEP_BITS: usize = 4;

/** Returns the end of the output, which takes at most a sixth more than the input and 64 bytes. */
export function compress(start: usize, length: usize, table: usize, out: usize): usize {
  out = writeVarint(out, length);
  for (let block = start; block < start + length; block += BLOCK_BYTES) {
    memory.fill(table, 0, SNAPPY_TABLE_BYTES);
    out = compressBlock(block, min(block + BLOCK_BYTES, start + length), table, out);
  }
  return out;
}

function compressBlock(block: usize, end: usize, table: usize, out: usize): usize {
  let unwritten = block;
  let misses: usize = 0;
  for (let at = block + 1; at + 4 <= end; ) {
    const word = load<u32>(at);
    const entry = table + 2 * ((word * 0x9e3779b1) >> (32 - HASH_BITS));
    const earlier = block + load<u16>(entry);
    store<u16>(entry, at - block);
    if (load<u32>(earlier) !== word) {
      at += 1 + (misses++ >> MISSES_PER_STEP_BITS);
      continue;
    }
    const length = min(matchLength(earlier, at, end), end - at);
    out = writeCopies(at - earlier, length, writeLiteral(unwritten, at - unwritten, out));
    at += length;
    unwritten = at;
    misses = 0;
  }
  return writeLiteral(unwritten, end - unwritten, out);
}

/** May count a little past `end`. */
// @inline
function matchLength(earlier: usize, at: usize, end: usize): usize {
  let length: usize = 0;
  let changes = load<u64>(earlier) ^ load<u64>(at);
  while (changes === 0 && at + length < end) {
    length += 8;
    changes = load<u64>(earlier + length) ^ load<u64>(at + length);
  }
  return length + <usize>(ctz(changes) >> 3);
}

// @inline
function writeLiteral(from: usize, length: usize, out: usize): usize {
  if (length === 0) return out;
  if (length <= 60) {
    store<u8>(out++, ((length - 1) << 2) | LITERAL);
  } else {
    store<u32>(out, ((length - 1) << 8) | (61 << 2) | LITERAL);
    out += 3;
  }
  copyLiteral(out, from, length);
  return out + length;
}

// @inline
function writeCopies(distance: usize, length: usize, out: usize): usize {
  if (length < 12 && distance < 2048) {
    store<u8>(out, ((distance >> 8) << 5) | ((length - 4) << 2) | NEAR_COPY);
    store<u8>(out, distance, 1);
    return out + 2;
  }
  for (let left = length; left > 0; out += 3) {
    const piece = min(left, MAX_COPY_BYTES);
    store<u32>(out, (distance << 8) | ((piece - 1) << 2) | FAR_COPY);
    left -= piece;
  }
  return out;
}

// @inline
function copyLiteral(to: usize, from: usize, length: usize): void {
  if (length <= 16) v128.store(to, v128.load(from));
  else memory.copy(to, from, length);
}

/** Reads what `compress` wrote. False unless that is `length` bytes. 16 more may be overwritten. */
export function decompress(at: usize, end: usize, start: usize, length: usize): bool {
  if (readVarint(at) !== length) return false;
  let out = start;
  for (at = varintEnd; at < end; ) {
    const tag = <usize>load<u8>(at++);
    const kind = tag & 3;
    let count = (tag >> 2) + 1;
    if (kind === LITERAL) {
      if (count > 60) {
        count = <usize>load<u16>(at) + 1;
        at += 2;
      }
      if (out + count > start + length) return false;
      copyLiteral(out, at, count);
      at += count;
    } else {
      const distance = distanceOf(tag, at);
      if (kind === NEAR_COPY) count = ((tag >> 2) & 7) + 4;
      if (out + count > start + length || distance - 1 >= out - start) return false;
      repeat(out, distance, count);
      at += kind;
    }
    out += count;
  }
  return out === start + length;
}

// @inline
function distanceOf(tag: usize, at: usize): usize {
  return (tag & 3) === NEAR_COPY ? ((tag >> 5) << 8) | load<u8>(at) : <usize>load<u16>(at);
}

// @inline
function repeat(out: usize, distance: usize, count: usize): void {
  if (distance >= 8) {
    for (let at = out; at < out + count; at += 8) store<u64>(at, load<u64>(at - distance));
  } else {
    for (let at = out; at < out + count; at++) store<u8>(at, load<u8>(at - distance));
  }
}
