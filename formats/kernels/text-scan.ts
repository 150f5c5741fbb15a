// Searches that a framer runs over every byte. Each may read 32 bytes past the end of its range,
// and `summarize` overwrites them.

const LINE_FEED: u8 = 10;
const CARRIAGE_RETURN: u8 = 13;
const QUOTE: u8 = 34;
const UPPER_A: u8 = 65;
const CASE_BIT: u8 = 0x20;

/** The most whose matches a byte lane can count. */
const BYTES_PER_SUM: usize = 127 * 32;

/** Where the caller may put the text. */
export function textAddress(): usize {
  return (__heap_base + 63) & ~63;
}

/** What the last `summarize` found, besides its count. */
export let hasReturn = false;
export let hasQuote = false;
/** Or any other byte from `A` up. */
export let hasLetter = false;

/** Counts line feeds in one pass that also notes what other searches would be in vain. */
export function summarize(start: usize, end: usize): i32 {
  const feeds = i8x16.splat(LINE_FEED);
  const returns = i8x16.splat(CARRIAGE_RETURN);
  const quotes = i8x16.splat(QUOTE);
  let areReturns = i8x16.splat(0);
  let areQuotes = areReturns;
  let highest = areReturns;
  let count = 0;
  v128.store(end, areReturns);
  v128.store(end, areReturns, 16);
  for (let at = start; at < end; ) {
    const sumEnd = min(end, at + BYTES_PER_SUM);
    let laneCounts = i8x16.splat(0);
    for (; at < sumEnd; at += 32) {
      const front = v128.load(at);
      const back = v128.load(at, 16);
      laneCounts = i8x16.sub(laneCounts, i8x16.add(i8x16.eq(front, feeds), i8x16.eq(back, feeds)));
      areReturns = v128.or(areReturns, v128.or(i8x16.eq(front, returns), i8x16.eq(back, returns)));
      areQuotes = v128.or(areQuotes, v128.or(i8x16.eq(front, quotes), i8x16.eq(back, quotes)));
      highest = i8x16.max_u(highest, i8x16.max_u(front, back));
    }
    count += sumOfBytes(laneCounts);
  }
  hasReturn = v128.any_true(areReturns);
  hasQuote = v128.any_true(areQuotes);
  hasLetter = v128.any_true(i8x16.ge_u(highest, i8x16.splat(UPPER_A)));
  return count;
}

/** Counts the carriage returns that no line feed follows. */
export function countLoneReturns(start: usize, end: usize): i32 {
  const returns = i8x16.splat(CARRIAGE_RETURN);
  const feeds = i8x16.splat(LINE_FEED);
  let count = 0;
  for (let at = start; at < end; at += 16) {
    const areLone = v128.andnot(
      i8x16.eq(v128.load(at), returns),
      i8x16.eq(v128.load(at, 1), feeds),
    );
    const lanes = i8x16.bitmask(areLone);
    if (lanes !== 0) count += popcnt(lanes & ((1 << i32(min(end - at, 16))) - 1));
  }
  return count;
}

/** The end of the first line that holds an odd number of quotes, or `end`. */
export function findOddQuotes(start: usize, end: usize): usize {
  const quotes = i8x16.splat(QUOTE);
  const feeds = i8x16.splat(LINE_FEED);
  const returns = i8x16.splat(CARRIAGE_RETURN);
  let carry = 0;
  for (let at = start; at < end; at += 16) {
    const block = v128.load(at);
    const quoted = runningParity(i8x16.bitmask(i8x16.eq(block, quotes))) ^ carry;
    const lineEnds = i8x16.bitmask(v128.or(i8x16.eq(block, feeds), i8x16.eq(block, returns)));
    if ((quoted & lineEnds) !== 0) return min(at + ctz(quoted & lineEnds), end);
    carry = (quoted << 16) >> 31;
  }
  return end;
}

/** The first place where `first` comes `distance` bytes before `last`, in any case, or `end`. */
export function findPair(start: usize, end: usize, first: u8, last: u8, distance: usize): usize {
  const lowerCase = i8x16.splat(CASE_BIT);
  const firsts = i8x16.splat(first | CASE_BIT);
  const lasts = i8x16.splat(last | CASE_BIT);
  for (let at = start; at < end; at += 16) {
    const matches = v128.and(
      i8x16.eq(v128.or(v128.load(at), lowerCase), firsts),
      i8x16.eq(v128.or(v128.load(at + distance), lowerCase), lasts),
    );
    if (v128.any_true(matches)) return min(at + ctz(i8x16.bitmask(matches)), end);
  }
  return end;
}

/** Bit `i` of the result says whether bits 0 to `i` hold an odd number of ones, up to bit 15. */
// @inline
function runningParity(bits: i32): i32 {
  let parity = bits ^ (bits << 1);
  parity ^= parity << 2;
  parity ^= parity << 4;
  return parity ^ (parity << 8);
}

// @inline
function sumOfBytes(bytes: v128): i32 {
  const sums = i32x4.extadd_pairwise_i16x8_u(i16x8.extadd_pairwise_i8x16_u(bytes));
  const low = i32x4.extract_lane(sums, 0) + i32x4.extract_lane(sums, 1);
  return low + i32x4.extract_lane(sums, 2) + i32x4.extract_lane(sums, 3);
}
