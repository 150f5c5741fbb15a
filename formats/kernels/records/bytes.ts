export const LINE_FEED: u32 = 10;
export const CARRIAGE_RETURN: u32 = 13;
export const SPACE: u32 = 32;
export const QUOTE: u32 = 34;
export const HASH: u32 = 35;
export const PLUS: u32 = 43;
export const COMMA: u32 = 44;
export const MINUS: u32 = 45;
export const POINT: u32 = 46;
export const SLASH: u32 = 47;
export const ZERO: u32 = 48;
export const COLON: u32 = 58;
export const UPPER_T: u32 = 84;
export const UPPER_Z: u32 = 90;
export const BACKSLASH: u32 = 92;
export const BACKTICK: u32 = 96;
export const LOWER_E: u32 = 101;
export const BYTE_ORDER_MARK_START: u32 = 0xef;
export const CASE_BIT: u32 = 0x20;

/** Multiplying by this spreads bits well. */
export const GOLDEN_RATIO = (u64(0x9e3779b9) << 32) | 0x7f4a7c15;

/** What a function that returns the address after something returns for unusual input. */
export const UNUSUAL: usize = 0;

// @inline
export function byteAt(at: usize): u32 {
  return load<u8>(at);
}

/** 10 or more unless the byte is a digit. */
// @inline
export function digitAt(at: usize): u32 {
  return byteAt(at) - ZERO;
}

/** Bit `i` is set where the 16 bytes at the two addresses differ. */
// @inline
export function differences(a: usize, b: usize): u32 {
  return i8x16.bitmask(i8x16.eq(v128.load(a), v128.load(b))) ^ 0xffff;
}

// @inline
export function areEqual(a: usize, b: usize, length: usize): bool {
  let offset: usize = 0;
  for (; offset + 16 < length; offset += 16) {
    if (differences(a + offset, b + offset) !== 0) return false;
  }
  return offset + ctz(differences(a + offset, b + offset) | 0x10000) >= length;
}

/** The first `stop`, `otherStop` or control character. A line feed always follows the input. */
// @inline
export function findStop(start: usize, stop: u32, otherStop: u32): usize {
  let at = start;
  let stops = stopsAt(at, stop, otherStop);
  while (stops === 0) {
    at += 16;
    stops = stopsAt(at, stop, otherStop);
  }
  return at + ctz(stops);
}

// @inline
function stopsAt(at: usize, stop: u32, otherStop: u32): i32 {
  const block = v128.load(at);
  const asked = v128.or(
    i8x16.eq(block, i8x16.splat(i8(stop))),
    i8x16.eq(block, i8x16.splat(i8(otherStop))),
  );
  return i8x16.bitmask(v128.or(asked, i8x16.le_u(block, i8x16.splat(i8(SPACE - 1)))));
}

// @inline
export function skipSpaces(start: usize): usize {
  let at = start;
  while (byteAt(at) === SPACE) at++;
  return at;
}
