// The fastest path, for lines of a time and then so little that it fits one vector:
//
//     1494282000,505,173,12.3
//     |  head   ||   tail   |
//
// The head is only compared with the one before. The tail is known by its shape (see shape.ts),
// and one shuffle gathers its digits: four of x, four of y and eight of the value.
import { byteAt, differences, ZERO } from "./bytes";
import { toFours } from "./numbers";
import { plan } from "./plan";
import { DIVISORS, LINE_FEEDS, SHUFFLES, Shape, STARTS, ZEROS } from "./shape";
import { readTime } from "./times";

const MAX_HEAD_BYTES: u32 = 31;
const MAX_TAIL_BYTES: usize = 16;
const TAIL_BITS: u32 = 9;

/** Where a tail's vectors start. Each byte must lie from `LOWS` to `LOWS` plus `SPANS`. */
const LOWS: usize = 0;
const SPANS: usize = 16;
const SHUFFLE: usize = 32;
const POSITION_DIVISORS: usize = 48;
const VALUE_DIVISOR: usize = 64;
const TAIL_BYTES: usize = 128;

/** By a hash of where the digits are. A newcomer takes the place of whatever was there. */
const TAILS = memory.data(i32(TAIL_BYTES) << TAIL_BITS, 16);

const HEAD = memory.data(32, 16);
/** All ones in the bytes of `HEAD` that count. */
const HEAD_MASK = memory.data(32, 16);
const HEAD_MS = memory.data(8, 8);
/** With the separator. */
let headLength: u32 = 0;
let planVersion: u32 = 0;

/** Added to a digit's value, it leaves the top bit clear. It sets that of any other byte. */
const DIGIT_ROOM = memory.data<u32>([0x76767676, 0x76767676, 0x76767676, 0x76767676], 16);

// @inline
export function hasTails(): bool {
  return planVersion === plan.version;
}

/** Reads lines of known tails into the plan's rows. Returns the start of the first it leaves. */
export function readKnownTails(start: usize, end: usize): usize {
  const stride = plan.columnStride;
  const tailOffset = headLength;
  let row = plan.nextRow;
  let at = start;
  while (at < end) {
    const bytes = v128.load(at + tailOffset);
    const feeds = i8x16.bitmask(i8x16.eq(bytes, v128.load(LINE_FEEDS)));
    if (feeds === 0) break;
    const tail = tailAddress(marksOf(bytes) & (feeds ^ (feeds - 1)));
    const digits = i8x16.sub(bytes, v128.load(tail, LOWS));
    const strays = i8x16.sub_sat_u(digits, v128.load(tail, SPANS));
    if (v128.any_true(v128.or(strays, headChanges(at, tailOffset)))) {
      if (v128.any_true(strays) || !renewHead(at)) break;
    }
    store<f64>(row, load<f64>(HEAD_MS));
    storeNumbers(digits, tail, row + stride, stride);
    row += 8;
    at += tailOffset + 1 + ctz(feeds);
  }
  plan.nextLine += i32((row - plan.nextRow) / 8);
  plan.nextRow = row;
  return at;
}

// @inline
function storeNumbers(digits: v128, tail: usize, out: usize, stride: usize): void {
  const fours = toFours(i8x16.swizzle(digits, v128.load(tail, SHUFFLE)));
  const xy = f64x2.div(f64x2.convert_low_i32x4_s(fours), v128.load(tail, POSITION_DIVISORS));
  const value = i32x4.extract_lane(fours, 2) * 10_000 + i32x4.extract_lane(fours, 3);
  v128.store64_lane(out, xy, 0);
  v128.store64_lane(out + stride, xy, 1);
  store<f64>(out + 2 * stride, f64(value) / load<f64>(tail, VALUE_DIVISOR));
}

/** Keeps the head and tail of a line whose shape has just been learned, if it has them. */
export function learnTail(shape: Shape, line: usize, length: usize): void {
  const tailOffset = shape.timeEnd + 1;
  const isTimeFirst = shape.time !== 0 && shape.timeStart === 0;
  if (!isTimeFirst || byteAt(line + shape.timeEnd) !== plan.separator) return;
  if (tailOffset > MAX_HEAD_BYTES || length - tailOffset > MAX_TAIL_BYTES) return;
  const from = changetype<usize>(shape);
  const x = shuffleOf(from, 0, tailOffset);
  const y = shuffleOf(from, 1, tailOffset);
  const isLong = (i32x4.extract_lane(x, 0) & i32x4.extract_lane(y, 2)) !== -1;
  const isVector = !isBlank(shuffleOf(from, 3, tailOffset));
  if (isLong || isVector || shape.question >= 0) return;
  if (!hasTails()) memory.fill(TAILS, 0, TAIL_BYTES << TAIL_BITS);
  planVersion = plan.version;
  learnHead(line, tailOffset, shape.timeMs);

  const tail = learnBytes(line + tailOffset, length - tailOffset);
  const position = i32x4.shuffle(x, y, 1, 7, 0, 0);
  v128.store(tail, i64x2.shuffle(position, shuffleOf(from, 2, tailOffset), 0, 2), SHUFFLE);
  memory.copy(tail + POSITION_DIVISORS, from + DIVISORS, 3 * 8);
}

/** Allows any digit for a digit, no change in other bytes, and anything after the line's end. */
function learnBytes(start: usize, length: usize): usize {
  const marks = marksOf(v128.load(start)) & ((1 << u32(length)) - 1);
  const tail = tailAddress(marks);
  for (let at: usize = 0; at < MAX_TAIL_BYTES; at++) {
    const isMark = ((marks >> u32(at)) & 1) !== 0;
    store<u8>(tail + at, isMark ? byteAt(start + at) : ZERO, LOWS);
    store<u8>(tail + at, at >= length ? 0xff : isMark ? 0 : 9, SPANS);
  }
  return tail;
}

/** A shape's shuffle for one number, counted from the tail. Its blanks stay all ones. */
function shuffleOf(shape: usize, nth: usize, tailOffset: u32): v128 {
  const shift = i8x16.splat(i8(load<u8>(shape + nth, STARTS) - tailOffset));
  return i8x16.add_sat_u(v128.load(shape + 16 * nth, SHUFFLES), shift);
}

// @inline
function isBlank(shuffle: v128): bool {
  return !v128.any_true(v128.not(shuffle));
}

function learnHead(line: usize, length: u32, timeMs: f64): void {
  headLength = length;
  store<f64>(HEAD_MS, timeMs);
  memory.copy(HEAD, line, 32);
  memory.fill(HEAD_MASK, 0, 32);
  memory.fill(HEAD_MASK, 0xff, length);
}

/** Makes another time the head, if only its digits differ. */
function renewHead(line: usize): bool {
  const changes = differences(line, HEAD) | (differences(line + 16, HEAD + 16) << 16);
  if (ctz(changes & (headMarks(line) | headMarks(HEAD))) < headLength) return false;
  if (!readTime(line, line + headLength - 1, HEAD_MS)) return false;
  v128.store(HEAD, v128.load(line));
  v128.store(HEAD, v128.load(line, 16), 16);
  return true;
}

// @inline
function headChanges(line: usize, length: u32): v128 {
  const front = v128.and(v128.xor(v128.load(line), v128.load(HEAD)), v128.load(HEAD_MASK));
  if (length <= 16) return front;
  const back = v128.xor(v128.load(line, 16), v128.load(HEAD, 16));
  return v128.or(front, v128.and(back, v128.load(HEAD_MASK, 16)));
}

// @inline
function headMarks(at: usize): u32 {
  return marksOf(v128.load(at)) | (marksOf(v128.load(at, 16)) << 16);
}

/** A bit for each byte that is not a digit. */
// @inline
function marksOf(bytes: v128): u32 {
  return i8x16.bitmask(i8x16.add_sat_u(i8x16.sub(bytes, v128.load(ZEROS)), v128.load(DIGIT_ROOM)));
}

// @inline
function tailAddress(marks: u32): usize {
  return TAILS + ((marks * 0x9e3779b1) >> (32 - TAIL_BITS)) * TAIL_BYTES;
}
