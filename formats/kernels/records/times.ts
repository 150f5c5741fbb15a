import {
  byteAt,
  COLON,
  differences,
  digitAt,
  MINUS,
  PLUS,
  POINT,
  SPACE,
  UPPER_T,
  UPPER_Z,
  ZERO,
} from "./bytes";
import { instantOfWallTime, timeOfText } from "./host";
import { toFours } from "./numbers";

import { ZEROS } from "./shape";

/** Epoch times outside these years, 2001 to 2099, may be in another unit: the host decides. */
const FIRST_PRESENT_MS: i64 = 1_000_000_001_000;
const LAST_PRESENT_MS: i64 = 4_100_000_000_000;

const DAYS_IN_MONTH = memory.data<u8>([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]);
const DAYS_FROM_YEAR_0_TO_1970 = 719_468;

const MAX_MODEL_BYTES: u32 = 32;

// Neighbouring lines have times that differ in their seconds at most. So the last time that was
// parsed is kept as a model, with the place and the worth of each digit of its seconds:
//
//     2017-05-08T22:20:31.250Z,        1494282031250,
//                      ^^ ^^^                  ^^^^^

/** With the byte that ended it. */
const modelText = memory.data(MAX_MODEL_BYTES, 16);
/** For the 8 bytes from `secondsOffset`: the greatest digit allowed, and its milliseconds. */
const greatestDigits = memory.data(16, 16);
const digitWorths = memory.data(16, 16);

@unmanaged
class Model {
  /** Its time, were the digits of its seconds all 0. */
  baseMs: f64;
  /** A bit for each byte in which a time must equal it. */
  fixed: u32;
  /** 0 if there is no model. */
  length: u32;
  secondsOffset: u32;
}

const model = changetype<Model>(memory.data(offsetof<Model>(), 8));

let epochDigits: usize = 0;
let isIsoExpected = false;
let hasZone = false;

/** `wholeDigits` is the length of a present-day epoch time in the input's unit, or 0. */
export function expectTimes(wholeDigits: usize, isIso: bool, isZoned: bool): void {
  epochDigits = wholeDigits;
  isIsoExpected = isIso;
  hasZone = isZoned;
  model.length = 0;
}

/** Stores the time at `start` if it fits the model, and returns its length, or else 0. */
// @inline
export function repeatTime(start: usize, out: usize): usize {
  const changes = differences(start, modelText) | (differences(start + 16, modelText + 16) << 16);
  const digits = secondsDigits(start);
  if ((changes & model.fixed) !== 0) return 0;
  if (v128.any_true(i8x16.sub_sat_u(digits, v128.load(greatestDigits)))) return 0;
  store<f64>(out, model.baseMs + f64(worthOf(digits)));
  return model.length;
}

/** Stores the time that the text gives, if it gives one. */
export function readTime(start: usize, end: usize, out: usize): bool {
  const isIso = byteAt(start + 4) === MINUS;
  let ms = isIso ? isoTime(start, end) : epochTime(start, end);
  const isOwn = !Number.isNaN(ms);
  if (!isOwn) ms = timeOfText(start, end);
  if (Number.isNaN(ms)) return false;
  store<f64>(out, ms);

  const length = u32(end - start);
  v128.store(modelText, v128.load(start));
  v128.store(modelText, v128.load(start, 16), 16);
  v128.store(greatestDigits, i8x16.splat(-1));
  v128.store(digitWorths, i8x16.splat(0));
  model.length = length < MAX_MODEL_BYTES ? length : 0;
  model.fixed = (2 << length) - 1;
  // A zone's offset may change within a minute, as local mean time did.
  if (isOwn && isIso && !hasZone && byteAt(start + 16) === COLON) freeSeconds(start, end, 17, 5);
  if (isOwn && !isIso && ms >= f64(FIRST_PRESENT_MS + 100_000)) freeSeconds(start, end, 8, 9);
  model.baseMs = ms - f64(worthOf(secondsDigits(start)));
  return true;
}

/** Lets two digits of seconds differ from the model's, and up to three of a fraction. */
function freeSeconds(start: usize, end: usize, offset: u32, greatestTens: u32): void {
  model.secondsOffset = offset;
  let worth: u32 = 10_000;
  for (let index: u32 = 0; worth > 0 && index < 6 && start + offset + index < end; index++) {
    const at = start + offset + index;
    if (index === 2 && byteAt(at) === POINT) continue;
    if (digitAt(at) >= 10) return;
    store<u8>(greatestDigits + index, index === 0 ? greatestTens : 9);
    store<u16>(digitWorths + 2 * index, worth);
    model.fixed &= ~(1 << (offset + index));
    worth /= 10;
  }
}

// @inline
function secondsDigits(start: usize): v128 {
  return i8x16.sub(v128.load(start + model.secondsOffset), v128.load(ZEROS));
}

// @inline
function worthOf(digits: v128): i32 {
  const pairs = i32x4.dot_i16x8_s(i16x8.extend_low_i8x16_u(digits), v128.load(digitWorths));
  return i32x4.extract_lane(pairs, 0) + i32x4.extract_lane(pairs, 1) + i32x4.extract_lane(pairs, 2);
}

/** In any unit, ten digits of whole seconds come first, and the next three are milliseconds. */
// @inline
function epochTime(start: usize, end: usize): f64 {
  const point = start + epochDigits;
  if (epochDigits === 0 || end < point || (end > point && byteAt(point) !== POINT)) return NaN;
  const hundreds = eightDigits(start);
  const ones = twoDigits(start + 8);
  if (hundreds < 0 || ones > 99) return NaN;
  let ms = (hundreds * 100 + ones) * 1000;
  let worth: u32 = 100;
  for (let at = start + 10; at < end; at++) {
    if (at === point) continue;
    if (digitAt(at) >= 10) return NaN;
    ms += worth * digitAt(at);
    worth /= 10;
  }
  return ms >= FIRST_PRESENT_MS && ms < LAST_PRESENT_MS ? f64(ms) : NaN;
}

/** -1 unless all eight bytes are digits. */
// @inline
function eightDigits(at: usize): i64 {
  const digits = i8x16.sub(v128.load(at), i8x16.splat(i8(ZERO)));
  if (ctz(i8x16.bitmask(i8x16.gt_u(digits, i8x16.splat(9)))) < 8) return -1;
  const fours = toFours(digits);
  return i64(i32x4.extract_lane(fours, 0) * 10_000 + i32x4.extract_lane(fours, 1));
}

/** `2017-05-08T22:20`, then perhaps seconds, a fraction and an offset. */
// @inline
function isoTime(start: usize, end: usize): f64 {
  const hasMarks =
    byteAt(start + 7) === MINUS &&
    (byteAt(start + 10) === UPPER_T || byteAt(start + 10) === SPACE) &&
    byteAt(start + 13) === COLON;
  if (!isIsoExpected || !hasMarks || end - start < 16) return NaN;
  const day = epochDay(start);
  const hour = twoDigits(start + 11);
  const minute = twoDigits(start + 14);
  let second: u32 = 0;
  let ms: u32 = 0;
  let at = start + 16;
  if (byteAt(at) === COLON) {
    second = twoDigits(at + 1);
    at += 3;
    if (byteAt(at) === POINT && digitAt(at + 1) < 10) {
      at++;
      for (let worth: u32 = 100; digitAt(at) < 10; worth /= 10) ms += worth * digitAt(at++);
    }
  }
  if (hour > 23 || minute > 59 || second > 59 || at > end) return NaN;
  const wallMs = day * 86_400_000 + f64(i32(((hour * 60 + minute) * 60 + second) * 1000 + ms));
  if (at < end) return wallMs - offsetMs(at, end);
  return hasZone && !Number.isNaN(wallMs) ? instantOfWallTime(wallMs) : wallMs;
}

/** Days from 1970 to the `yyyy-MM-dd` at `start`, or NaN. */
// @inline
function epochDay(start: usize): f64 {
  const century = twoDigits(start);
  const yearOfCentury = twoDigits(start + 2);
  const month = twoDigits(start + 5);
  const day = twoDigits(start + 8);
  if (century - 10 >= 80 || yearOfCentury > 99 || month - 1 >= 12) return NaN;
  const isLeapYear = (yearOfCentury === 0 ? century : yearOfCentury) % 4 === 0;
  if (day - 1 >= byteAt(DAYS_IN_MONTH + month) + u32(month === 2 && isLeapYear)) return NaN;
  // Years that begin in March have their leap day at the end.
  const year = century * 100 + yearOfCentury - u32(month < 3);
  const dayOfYear = (153 * ((month + 9) % 12) + 2) / 5 + day - 1;
  const days = year * 365 + year / 4 - year / 100 + year / 400 + dayOfYear;
  return f64(i32(days) - DAYS_FROM_YEAR_0_TO_1970);
}

/** `Z`, `+05`, `+0530` or `+05:30`, or NaN. */
// @inline
function offsetMs(start: usize, end: usize): f64 {
  const sign = byteAt(start);
  const length = end - start;
  if (length === 1 && sign === UPPER_Z) return 0;
  const hasMinutes = length === 5 || (length === 6 && byteAt(start + 3) === COLON);
  if ((sign !== PLUS && sign !== MINUS) || (length !== 3 && !hasMinutes)) return NaN;
  const hours = twoDigits(start + 1);
  const minutes = hasMinutes ? twoDigits(end - 2) : 0;
  if (hours > 23 || minutes > 59) return NaN;
  return f64(i32(hours * 60 + minutes) * (sign === MINUS ? -60_000 : 60_000));
}

/** 100 unless both bytes are digits. */
// @inline
function twoDigits(at: usize): u32 {
  return max(digitAt(at), digitAt(at + 1)) < 10 ? digitAt(at) * 10 + digitAt(at + 1) : 100;
}
