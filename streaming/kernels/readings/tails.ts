// The fastest path, for lines of a time and then so little that it fits one vector:
//
//     1494282000,505,173,12.3
//     |  head   ||   tail   |
//
// The head is only compared with the one before. The tail is known by its shape (see shape.ts).
import { byteAt, differences } from "./bytes";
import { plan } from "./plan";
import { DIVISORS, LINE_FEEDS, SHUFFLES, Shape, STARTS, storeNumbers, ZEROS } from "./shape";
import { readTime } from "./times";

const MAX_HEAD_BYTES: u32 = 31;
const MAX_TAIL_BYTES: usize = 16;
const TAIL_BITS: u32 = 10;

/** Where a tail's arrays start. */
const TAIL_MODEL: usize = 16;
const TAIL_SHUFFLES: usize = 32;
const TAIL_DIVISORS: usize = 64;
const TAIL_BYTES: usize = 128;

@unmanaged
class Tail {
  /** The bytes that are not digits. */
  marks: u32;
  planVersion: u32;
}

@unmanaged
class Head {
  timeMs: f64;
  /** With the separator. */
  length: u32;
  planVersion: u32;
}

/** Added to a digit's value, it leaves the top bit clear. It sets that of any other byte. */
const DIGIT_ROOM = memory.data<u32>([0x76767676, 0x76767676, 0x76767676, 0x76767676], 16);
const HEAD_MODEL = memory.data(32, 16);
const head = changetype<Head>(memory.data(offsetof<Head>(), 8));

/** By a hash of the marks. A newcomer takes the place of whatever was there. */
const TAILS = memory.data(i32(TAIL_BYTES) << TAIL_BITS, 16);

// @inline
export function hasTails(): bool {
  return head.planVersion === plan.version;
}

/** Reads lines of known tails into the plan's rows. Returns the start of the first it leaves. */
export function readKnownTails(start: usize, end: usize): usize {
  const stride = plan.columnStride;
  const version = plan.version;
  const headLength = head.length;
  let row = plan.nextRow;
  let at = start;
  while (at < end) {
    const tail = at + headLength;
    const feeds = i8x16.bitmask(i8x16.eq(v128.load(tail), v128.load(LINE_FEEDS)));
    const digits = digitsAt(tail);
    const marks = marksOf(digits) & (feeds ^ (feeds - 1));
    const known = tailAddress(marks);
    if (changetype<Tail>(known).marks !== marks) break;
    if (changetype<Tail>(known).planVersion !== version) break;
    if ((differences(tail, known + TAIL_MODEL) & marks) !== 0) break;
    if (ctz(headChanges(at, headLength)) < headLength && !renewHead(at)) break;
    store<f64>(row, head.timeMs);
    const position = i8x16.swizzle(digits, v128.load(known, TAIL_SHUFFLES));
    const vector = i8x16.swizzle(digits, v128.load(known, TAIL_SHUFFLES + 16));
    storeNumbers(position, vector, known + TAIL_DIVISORS, row + stride, stride);
    row += 8;
    at = tail + 1 + ctz(feeds);
  }
  plan.nextLine += i32((row - plan.nextRow) / 8);
  plan.nextRow = row;
  return at;
}

/** Keeps the head and tail of a line whose shape has just been learned, if it has them. */
export function learnTail(shape: Shape, line: usize, length: usize): void {
  const headLength = shape.timeEnd + 1;
  const isTimeFirst = shape.time !== 0 && shape.timeStart === 0;
  if (!isTimeFirst || byteAt(line + shape.timeEnd) !== plan.separator) return;
  if (shape.question >= 0 || headLength > MAX_HEAD_BYTES) return;
  if (length - headLength > MAX_TAIL_BYTES) return;
  head.timeMs = shape.timeMs;
  head.length = headLength;
  head.planVersion = plan.version;
  memory.copy(HEAD_MODEL, line, 32);

  const marks = marksOf(digitsAt(line + headLength)) & ((1 << u32(length - headLength)) - 1);
  const known = tailAddress(marks);
  const from = changetype<usize>(shape);
  changetype<Tail>(known).marks = marks;
  changetype<Tail>(known).planVersion = plan.version;
  v128.store(known, v128.load(line + headLength), TAIL_MODEL);
  v128.store(known, v128.and(shuffleOf(from, 0), shuffleOf(from, 1)), TAIL_SHUFFLES);
  v128.store(known, v128.and(shuffleOf(from, 2), shuffleOf(from, 3)), TAIL_SHUFFLES + 16);
  memory.copy(known + TAIL_DIVISORS, from + DIVISORS, 32);
}

/** A shape's shuffle for one number, counted from the tail. Its blanks stay all ones. */
function shuffleOf(shape: usize, nth: usize): v128 {
  const shift = i8x16.splat(i8(load<u8>(shape + nth, STARTS) - head.length));
  return i8x16.add_sat_u(v128.load(shape + 16 * nth, SHUFFLES), shift);
}

/** Makes another time the head, if only its digits differ. */
function renewHead(line: usize): bool {
  const marks = headMarks(line) | headMarks(HEAD_MODEL);
  if (ctz(headChanges(line, head.length) & marks) < head.length) return false;
  if (!readTime(line, line + head.length - 1, changetype<usize>(head))) return false;
  v128.store(HEAD_MODEL, v128.load(line));
  v128.store(HEAD_MODEL, v128.load(line, 16), 16);
  return true;
}

// @inline
function headChanges(line: usize, headLength: u32): u32 {
  const changes = differences(line, HEAD_MODEL);
  return headLength > 16 ? changes | (differences(line + 16, HEAD_MODEL + 16) << 16) : changes;
}

// @inline
function headMarks(at: usize): u32 {
  return marksOf(digitsAt(at)) | (marksOf(digitsAt(at + 16)) << 16);
}

// @inline
function digitsAt(at: usize): v128 {
  return i8x16.sub(v128.load(at), v128.load(ZEROS));
}

// @inline
function marksOf(digits: v128): u32 {
  return i8x16.bitmask(i8x16.add_sat_u(digits, v128.load(DIGIT_ROOM)));
}

// @inline
function tailAddress(marks: u32): usize {
  return TAILS + ((marks * 0x9e3779b1) >> (32 - TAIL_BITS)) * TAIL_BYTES;
}
