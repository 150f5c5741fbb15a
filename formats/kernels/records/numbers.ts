import { byteAt, CASE_BIT, digitAt, LOWER_E, MINUS, PLUS, UNUSUAL, ZERO } from "./bytes";

/** Up to here, a whole number and a power of ten are exact, so their quotient rounds correctly. */
const MAX_EXACT_DIGITS: u32 = 15;
const MAX_EXACT_MANTISSA: u64 = 1 << 53;
const MAX_EXACT_POWER = 22;
const EXACT_POWERS = memory.data<f64>([
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17,
  1e18, 1e19, 1e20, 1e21, 1e22,
]);

const MAX_U64_DIGITS: u32 = 19;

const ONES_TO_TWOS = memory.data<u8>([1, 10, 1, 10, 1, 10, 1, 10, 1, 10, 1, 10, 1, 10, 1, 10], 16);
const TWOS_TO_FOURS = memory.data<u16>([100, 1, 100, 1, 100, 1, 100, 1], 16);

export const MAX_POWER = 64;

/** The top 64 bits of each power of ten from -MAX_POWER up, rounded down. The host fills it. */
export const WIDE_POWERS = memory.data((2 * MAX_POWER + 1) * 8, 8);

/** Stores the decimal number at `start`, correctly rounded, and returns the address after it. */
// @inline
export function readNumber(start: usize, out: usize, mark: u32, otherMark: u32): usize {
  const sign = byteAt(start);
  const firstDigit = start + usize(sign === MINUS) + usize(sign === PLUS);
  let at = firstDigit;
  let mantissa: u64 = 0;
  let digit = digitAt(at);
  for (; digit < 10; digit = digitAt(++at)) mantissa = mantissa * 10 + digit;
  let digitCount = u32(at - firstDigit);
  let decimals: u32 = 0;
  if (digit + ZERO === mark || digit + ZERO === otherMark) {
    const fraction = ++at;
    for (digit = digitAt(at); digit < 10; digit = digitAt(++at)) mantissa = mantissa * 10 + digit;
    decimals = u32(at - fraction);
    digitCount += decimals;
  }
  if (digitCount - 1 >= MAX_EXACT_DIGITS || ((digit + ZERO) | CASE_BIT) === LOWER_E) {
    if (digitCount === 0) return UNUSUAL;
    if (digitCount > MAX_U64_DIGITS && digitCount - leadingZeros(firstDigit, at) > MAX_U64_DIGITS)
      return UNUSUAL;
    return finishLongNumber(at, out, mantissa, -i32(decimals), sign === MINUS);
  }
  let value = f64(i64(mantissa));
  if (decimals !== 0) value /= load<f64>(EXACT_POWERS + decimals * 8);
  store<f64>(out, sign === MINUS ? -value : value);
  return at;
}

/** How many zeros come before the first other digit, on either side of a decimal mark. */
function leadingZeros(start: usize, end: usize): u32 {
  let count: u32 = 0;
  for (let at = start; at < end && digitAt(at) - 1 >= 9; at++) count += u32(digitAt(at) === 0);
  return count;
}

/** Takes over at the end of the digits, where an exponent may follow. */
function finishLongNumber(end: usize, out: usize, digits: u64, power: i32, isMinus: bool): usize {
  let at = end;
  let exponent = 0;
  if ((byteAt(at) | CASE_BIT) === LOWER_E) {
    const sign = byteAt(++at);
    if (sign === MINUS || sign === PLUS) at++;
    const firstDigit = at;
    for (; digitAt(at) < 10; at++) exponent = exponent * 10 + digitAt(at);
    if (at === firstDigit || at - firstDigit > 4) return UNUSUAL;
    if (sign === MINUS) exponent = -exponent;
  }
  const value = scale(digits, power + exponent);
  if (value < 0) return UNUSUAL;
  store<f64>(out, isMinus ? -value : value);
  return at;
}

/** `mantissa` × 10^`power`, correctly rounded, or -1 where that takes more care. */
// @inline
function scale(mantissa: u64, power: i32): f64 {
  if (mantissa === 0) return 0;
  if (mantissa <= MAX_EXACT_MANTISSA && abs(power) <= MAX_EXACT_POWER) {
    const factor = load<f64>(EXACT_POWERS + abs(power) * 8);
    return power < 0 ? f64(i64(mantissa)) / factor : f64(i64(mantissa)) * factor;
  }
  return abs(power) <= MAX_POWER ? scaleWide(mantissa, power) : -1;
}

/**
 * The method of Eisel and Lemire. The top word of the product with the truncated power is at most
 * one too small, which decides the rounding unless the bits below the result are all but a half.
 */
// @inline
function scaleWide(mantissa: u64, power: i32): f64 {
  const shift = clz(mantissa);
  const product = multiplyHigh(mantissa << shift, load<u64>(WIDE_POWERS + (power + MAX_POWER) * 8));
  const spareBits = 10 + (product >> 63);
  const half = u64(1) << (spareBits - 1);
  const remainder = product & (2 * half - 1);
  if (remainder === half || remainder === half - 1) return -1;
  const significand = (product >> spareBits) + u64(remainder > half);
  // 217706 / 2^16 is log2(10). The significand's top bit adds one to the exponent.
  const exponent = i64((217706 * power) >> 16) + 1075 + i64(spareBits) - i64(shift);
  return reinterpret<f64>((u64(exponent) << 52) + significand);
}

// @inline
function multiplyHigh(a: u64, b: u64): u64 {
  const aLow = u64(u32(a));
  const bLow = u64(u32(b));
  const cross = (a >> 32) * bLow + ((aLow * bLow) >> 32);
  const otherCross = aLow * (b >> 32) + u64(u32(cross));
  return (a >> 32) * (b >> 32) + (cross >> 32) + (otherCross >> 32);
}

/** Makes a number of each four digits. */
// @inline
export function toFours(digits: v128): v128 {
  const twos = i16x8.shr_u(i16x8.mul(digits, v128.load(ONES_TO_TWOS)), 8);
  return i32x4.dot_i16x8_s(twos, v128.load(TWOS_TO_FOURS));
}
