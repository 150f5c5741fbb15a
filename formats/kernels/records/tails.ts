// The fastest path, for lines of a time and then so little that it fits one vector:
//
//     1494282000,505,173,12.3
//     |  head   ||   tail   |
//
// A word, such as a sensor's name, may come between the two. The head is only compared with the one before. The tail is known by its shape (see shape.ts),
// and one shuffle gathers its digits: four of x, four of y and eight of the value.
import { byteAt, differences, findStop, QUOTE, UNUSUAL, ZERO } from "./bytes";
import { toFours } from "./numbers";
import { plan } from "./plan";
import { DIVISORS, LINE_FEEDS, NUMBER_COUNT, SHUFFLES, Shape, STARTS, ZEROS } from "./shape";
import { readTime, repeatTime } from "./times";
import { BATCH_WORDS, notedWordAt, noteWord, storeNotedWords, wasUnwanted } from "./words";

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
/** What to ask about the word after the head, or -1 if there is none. */
let question = -1;
/** The plan under which a word proved to select lines, which is for shapes to do. */
let selectingVersion: u32 = 0;

/** Added to a digit's value, it leaves the top bit clear. It sets that of any other byte. */
const DIGIT_ROOM = memory.data<u32>([0x76767676, 0x76767676, 0x76767676, 0x76767676], 16);

// @inline
export function hasTails(): bool {
  return planVersion === plan.version;
}

/** Reads lines of known tails into the plan's rows. Returns the start of the first it leaves. */
export function readKnownTails(start: usize, end: usize): usize {
  const firstRow = plan.nextRow;
  const stop = question < 0 ? readWithoutWords(start, end) : readWithWords(start, end);
  plan.nextLine += i32((plan.nextRow - firstRow) / 8);
  return stop;
}

function readWithoutWords(start: usize, end: usize): usize {
  const stride = plan.columnStride;
  const tailOffset = headLength;
  let row = plan.nextRow;
  let at = start;
  while (at < end) {
    const next = readTail(at + tailOffset, row, stride);
    if (next === UNUSUAL || !readHead(at, tailOffset, row)) break;
    row += 8;
    at = next;
  }
  plan.nextRow = row;
  return at;
}

/** Words are looked up a batch of lines at a time, so that their cache misses overlap. */
function readWithWords(start: usize, end: usize): usize {
  const stride = plan.columnStride;
  const wordOffset = headLength;
  const separator = plan.separator;
  let at = start;
  for (let count = BATCH_WORDS; count === BATCH_WORDS; ) {
    let row = plan.nextRow;
    for (count = 0; count < BATCH_WORDS && at < end; count++, row += 8) {
      const word = at + wordOffset;
      const wordEnd = findStop(word, separator, QUOTE);
      if (byteAt(word) <= QUOTE || byteAt(wordEnd) !== separator) break;
      const next = readTail(wordEnd + 1, row, stride);
      if (next === UNUSUAL || !readHead(at, wordOffset, row)) break;
      noteWord(count, word, wordEnd);
      at = next;
    }
    const storedCount = storeNotedWords(
      question,
      count,
      plan.nextRow + (NUMBER_COUNT + 1) * stride,
    );
    plan.nextRow += 8 * storedCount;
    if (storedCount === count) continue;
    if (wasUnwanted()) {
      selectingVersion = plan.version;
      planVersion = 0;
    }
    return notedWordAt(storedCount) - wordOffset;
  }
  return at;
}

// @inline
function readHead(line: usize, length: u32, row: usize): bool {
  if (v128.any_true(headChanges(line, length))) {
    const fitsModel =
      repeatTime(line, row) + 1 === length && byteAt(line + length - 1) === plan.separator;
    // A time that comes twice is likely to stay, and is quicker to compare as the head.
    if (fitsModel && load<f64>(row) !== load<f64>(row - 8)) return true;
    if (fitsModel) keepHead(line, load<f64>(row));
    else if (!renewHead(line)) return false;
  }
  store<f64>(row, load<f64>(HEAD_MS));
  return true;
}

/** Stores a known tail's numbers in `row`, and returns the start of the next line. */
// @inline
function readTail(start: usize, row: usize, stride: usize): usize {
  const bytes = v128.load(start);
  const feeds = i8x16.bitmask(i8x16.eq(bytes, v128.load(LINE_FEEDS)));
  const tail = tailAddress(marksOf(bytes) & (feeds ^ (feeds - 1)));
  const digits = i8x16.sub(bytes, v128.load(tail, LOWS));
  if (feeds === 0 || v128.any_true(i8x16.sub_sat_u(digits, v128.load(tail, SPANS)))) return UNUSUAL;
  storeNumbers(digits, tail, row + stride, stride);
  return start + 1 + ctz(feeds);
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
  const headEnd = shape.timeEnd + 1;
  const hasWord = shape.question >= 0;
  const tailOffset = hasWord ? shape.wordEnd + 1 : headEnd;
  const isTimeFirst = shape.time !== 0 && shape.timeStart === 0;
  if (!isTimeFirst || byteAt(line + shape.timeEnd) !== plan.separator) return;
  if (hasWord && (shape.wordStart !== headEnd || byteAt(line + shape.wordEnd) !== plan.separator))
    return;
  if (selectingVersion === plan.version) return;
  if (headEnd > MAX_HEAD_BYTES || length - tailOffset > MAX_TAIL_BYTES) return;
  const from = changetype<usize>(shape);
  const x = shuffleOf(from, 0, tailOffset);
  const y = shuffleOf(from, 1, tailOffset);
  const isLong = (i32x4.extract_lane(x, 0) & i32x4.extract_lane(y, 2)) !== -1;
  const isVector = !isBlank(shuffleOf(from, 3, tailOffset));
  if (isLong || isVector) return;
  if (!hasTails()) memory.fill(TAILS, 0, TAIL_BYTES << TAIL_BITS);
  planVersion = plan.version;
  question = shape.question;
  learnHead(line, headEnd, shape.timeMs);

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
  keepHead(line, load<f64>(HEAD_MS));
  return true;
}

// @inline
function keepHead(line: usize, timeMs: f64): void {
  store<f64>(HEAD_MS, timeMs);
  v128.store(HEAD, v128.load(line));
  v128.store(HEAD, v128.load(line, 16), 16);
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
