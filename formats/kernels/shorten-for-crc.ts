// Shortens a message without changing its CRC-32, by nothing but exclusive or.
// x^300 + x^155 + x^117 + x^89 + 1 is a multiple of CRC-32's polynomial, and so is its 128th power,
// in which each x is a whole vector. Dividing by that leaves a remainder of 300 vectors.

export const REMAINDER_BYTES: usize = 300 * 16;

/** The vector `REMAINDER_BYTES` after `behind`, with those of the quotient that fall on it. */
// @inline
function divide(behind: usize): v128 {
  return v128.xor(
    v128.xor(v128.load(behind), v128.load(behind, 89 * 16)),
    v128.xor(
      v128.xor(v128.load(behind, 117 * 16), v128.load(behind, 155 * 16)),
      v128.load(behind, REMAINDER_BYTES),
    ),
  );
}

/**
 * Memory must hold `REMAINDER_BYTES` of zeros and then, up to `end`, a message of whole vectors
 * that is at least as long. Destroys the message, and writes the remainder at `end`.
 */
export function shorten(end: usize): void {
  let behind: usize = 0;
  for (; behind < end - 2 * REMAINDER_BYTES; behind += 16) {
    v128.store(behind, divide(behind), REMAINDER_BYTES);
  }
  for (; behind < end - REMAINDER_BYTES; behind += 16) {
    v128.store(behind, divide(behind), 2 * REMAINDER_BYTES);
    v128.store(behind, i8x16.splat(0), REMAINDER_BYTES);
  }
}
