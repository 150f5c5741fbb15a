// Learns the shapes of lines (see shape.ts), and reads the lines that have them.
import {
  byteAt,
  CASE_BIT,
  differences,
  digitAt,
  GOLDEN_RATIO,
  LOWER_E,
  MINUS,
  PLUS,
} from "./bytes";
import { Action, STEP_BYTES, stepAt } from "./fields";
import { toFours } from "./numbers";
import { plan } from "./plan";
import {
  DIVISORS,
  LINE_FEEDS,
  MODEL,
  NUMBER_COUNT,
  SHAPE_BYTES,
  SHUFFLES,
  Shape,
  STARTS,
  ZEROS,
} from "./shape";
import { learnTail } from "./tails";
import { readTime, repeatTime } from "./times";
import { storeWord, wasUnwanted } from "./words";

const MAX_LINE_BYTES: usize = 64;
const MAX_DIGITS: usize = 8;
const SHAPE_BITS: u64 = 12;

const ONES = memory.data<u32>([0x01010101, 0x01010101, 0x01010101, 0x01010101], 16);
const NINES = memory.data<u32>([0x09090909, 0x09090909, 0x09090909, 0x09090909], 16);
const LAST_PLAIN_PLACE = memory.data<u32>([0x18181818, 0x18181818, 0x18181818, 0x18181818], 16);
const LOW_FIVE_BITS = memory.data<u32>([0x1f1f1f1f, 0x1f1f1f1f, 0x1f1f1f1f, 0x1f1f1f1f], 16);
const FOURS_TO_EIGHTS = memory.data<u16>([10_000, 1, 10_000, 1, 10_000, 1, 10_000, 1], 16);

/** By a hash of the punctuation. A newcomer takes the place of whatever was there. */
const shapes = heap.alloc(SHAPE_BYTES << usize(SHAPE_BITS));

/** Reads lines of known shapes into the plan's rows. Returns the start of the first it leaves. */
export function readKnownShapes(start: usize, end: usize): usize {
  const stride = plan.columnStride;
  const version = plan.version;
  const isStamped = plan.timeParts === 0;
  let row = plan.nextRow;
  let line = plan.nextLine;
  let at = start;
  while (at < end) {
    const length = lineLength(at);
    const punctuation = punctuationOf(at, length);
    const address = shapeAddress(punctuation);
    const shape = changetype<Shape>(address);
    if (shape.punctuation !== punctuation) break;
    if (shape.planVersion !== version) break;
    const changes = changesFrom(address + MODEL, at, length);
    if ((changes & shape.fixed) !== 0) break;
    if (!readNumbers(address, at, row + stride, stride)) break;
    store<f64>(row, isStamped ? f64(line) : shape.timeMs);
    if ((changes & shape.time) !== 0 && !readOtherTime(address, at, row)) break;
    if (shape.question >= 0) {
      if (!readWord(address, at, row + (NUMBER_COUNT + 1) * stride)) break;
      row -= 8 * usize(wasUnwanted());
    }
    row += 8;
    line++;
    at += length;
  }
  plan.nextRow = row;
  plan.nextLine = line;
  return at;
}

/** Keeps the shape of the line that the plan's steps have just read into `row`, if it is simple. */
export function learnShape(start: usize, end: usize, row: usize): void {
  const length = lineLength(start);
  if (length > MAX_LINE_BYTES || start + length !== end) return;
  const punctuation = punctuationOf(start, length);
  const address = memory.data(i32(SHAPE_BYTES), 16);
  const shape = changetype<Shape>(address);
  memory.fill(address, 0, SHAPE_BYTES);
  memory.fill(address + SHUFFLES, 0xff, 16 * NUMBER_COUNT);
  memory.copy(address + MODEL, start, MAX_LINE_BYTES);
  shape.question = -1;
  let free: u64 = 0;
  for (let step = plan.firstStep; step <= plan.lastStep; step += STEP_BYTES) {
    if (!learnField(address, step, start, row)) return;
    const field = stepAt(step);
    if (field.action !== Action.TimePart) free |= spanMask(field.start - start, field.end - start);
  }
  shape.punctuation = punctuation;
  shape.fixed = punctuation | (spanMask(0, length) & ~free);
  shape.timeMs = load<f64>(row);
  shape.planVersion = plan.version;
  memory.copy(shapeAddress(punctuation), address, SHAPE_BYTES);
  learnTail(shape, start, length);
}

function learnField(address: usize, step: usize, line: usize, row: usize): bool {
  const shape = changetype<Shape>(address);
  const field = stepAt(step);
  // A shape fills the time, four numbers and a word, which are the first columns in that order.
  const column = field.columnOffset / plan.columnStride;
  if (field.action === Action.Number) {
    const nth = column - 1;
    return (
      nth < NUMBER_COUNT &&
      !Number.isNaN(load<f64>(row + field.columnOffset)) &&
      learnNumber(address, nth, line, field.start, field.end)
    );
  }
  if (field.action === Action.Time) {
    if (column !== 0) return false;
    shape.timeStart = u32(field.start - line);
    shape.timeEnd = u32(field.end - line);
    shape.time = spanMask(shape.timeStart, shape.timeEnd);
  } else if (field.action === Action.Word) {
    if (shape.question >= 0 || column > NUMBER_COUNT + 2) return false;
    shape.question = field.question;
    shape.wordStart = u32(field.start - line);
    shape.wordEnd = u32(field.end - line);
  }
  return true;
}

/** A number is simple if it is a sign, a few digits and a decimal mark. */
function learnNumber(address: usize, nth: usize, line: usize, start: usize, end: usize): bool {
  const sign = byteAt(start);
  const first = start + usize(sign === MINUS || sign === PLUS);
  // Two numbers share a vector, and each is set against the end of its half.
  const half = address + SHUFFLES + 16 * nth + MAX_DIGITS * (nth % 2);
  let digitCount: usize = 0;
  let worth: f64 = 1;
  let divisor: f64 = 1;
  for (let at = end - 1; at >= first; at--) {
    if ((byteAt(at) | CASE_BIT) === LOWER_E) return false;
    if (digitAt(at) >= 10) {
      divisor = worth;
      continue;
    }
    if (++digitCount > MAX_DIGITS) return false;
    store<u8>(half + MAX_DIGITS - digitCount, u8(at - first));
    worth *= 10;
  }
  store<f64>(address + DIVISORS + 8 * nth, sign === MINUS ? -divisor : divisor);
  store<u8>(address + STARTS + nth, u8(first - line));
  return true;
}

/** Stores four numbers, or says that something other than a digit is where one should be. */
// @inline
function readNumbers(shape: usize, line: usize, out: usize, stride: usize): bool {
  const position = v128.or(digitsOf(shape, line, 0), digitsOf(shape, line, 1));
  const vector = v128.or(digitsOf(shape, line, 2), digitsOf(shape, line, 3));
  if (v128.any_true(i8x16.sub_sat_u(i8x16.max_u(position, vector), v128.load(NINES)))) return false;
  const fours = i16x8.narrow_i32x4_u(toFours(position), toFours(vector));
  const wholes = i32x4.dot_i16x8_s(fours, v128.load(FOURS_TO_EIGHTS));
  const upper = i64x2.shuffle(wholes, wholes, 1, 1);
  const xy = f64x2.div(f64x2.convert_low_i32x4_s(wholes), v128.load(shape, DIVISORS));
  const uv = f64x2.div(f64x2.convert_low_i32x4_s(upper), v128.load(shape, DIVISORS + 16));
  v128.store64_lane(out, xy, 0);
  v128.store64_lane(out + stride, xy, 1);
  v128.store64_lane(out + 2 * stride, uv, 0);
  v128.store64_lane(out + 3 * stride, uv, 1);
  return true;
}

// @inline
function digitsOf(shape: usize, line: usize, nth: usize): v128 {
  const bytes = v128.load(line + load<u8>(shape + nth, STARTS));
  const shuffle = v128.load(shape + 16 * nth, SHUFFLES);
  return i8x16.swizzle(i8x16.sub(bytes, v128.load(ZEROS)), shuffle);
}

// @inline
function readWord(address: usize, line: usize, out: usize): bool {
  const shape = changetype<Shape>(address);
  return storeWord(shape.question, line + shape.wordStart, line + shape.wordEnd, out);
}

// @inline
function readOtherTime(address: usize, line: usize, row: usize): bool {
  const shape = changetype<Shape>(address);
  if (repeatTime(line + shape.timeStart, row) === shape.timeEnd - shape.timeStart) return true;
  if (!renewTime(address, line)) return false;
  store<f64>(row, shape.timeMs);
  return true;
}

/** Makes a line with another time the model. */
function renewTime(address: usize, line: usize): bool {
  const shape = changetype<Shape>(address);
  if (
    !readTime(line + shape.timeStart, line + shape.timeEnd, address + offsetof<Shape>("timeMs"))
  ) {
    return false;
  }
  v128.store(address, v128.load(line), MODEL);
  v128.store(address, v128.load(line, 16), MODEL + 16);
  v128.store(address, v128.load(line, 32), MODEL + 32);
  v128.store(address, v128.load(line, 48), MODEL + 48);
  return true;
}

/** With the line feed. More than `MAX_LINE_BYTES` if the line is longer than that. */
// @inline
function lineLength(at: usize): usize {
  const near = feedsAt(at) | (feedsAt(at + 16) << 16);
  if (near !== 0) return 1 + ctz(near);
  return 33 + ctz(feedsAt(at + 32) | (feedsAt(at + 48) << 16));
}

/** It includes the line feed, so it tells the length. No shape has that of a longer line. */
// @inline
function punctuationOf(at: usize, length: usize): u64 {
  let marks = u64(marksAt(at) | (marksAt(at + 16) << 16));
  if (length > 32) {
    if (length > MAX_LINE_BYTES) return 0;
    marks |= u64(marksAt(at + 32) | (marksAt(at + 48) << 16)) << 32;
  }
  return marks & (~u64(0) >> u64(MAX_LINE_BYTES - length));
}

// @inline
function changesFrom(model: usize, at: usize, length: usize): u64 {
  let changes = u64(differences(at, model) | (differences(at + 16, model + 16) << 16));
  if (length > 32) {
    changes |=
      u64(differences(at + 32, model + 32) | (differences(at + 48, model + 48) << 16)) << 32;
  }
  return changes;
}

// @inline
function feedsAt(at: usize): u32 {
  return i8x16.bitmask(i8x16.eq(v128.load(at), v128.load(LINE_FEEDS)));
}

/** All but the digits and the letters from A to Y, which are the first 25 of their 32 codes. */
// @inline
function marksAt(at: usize): u32 {
  const bytes = v128.load(at);
  const placeInRow = v128.and(i8x16.sub(bytes, v128.load(ONES)), v128.load(LOW_FIVE_BITS));
  const isLate = i8x16.gt_s(placeInRow, v128.load(LAST_PLAIN_PLACE));
  return i8x16.bitmask(v128.or(isLate, i8x16.lt_s(bytes, v128.load(ZEROS))));
}

// @inline
function shapeAddress(punctuation: u64): usize {
  return shapes + usize((punctuation * GOLDEN_RATIO) >> (64 - SHAPE_BITS)) * SHAPE_BYTES;
}

// @inline
function spanMask(start: usize, end: usize): u64 {
  return end > start ? (~u64(0) >> u64(64 - (end - start))) << u64(start) : 0;
}
