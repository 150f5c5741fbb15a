import { BACKSLASH, byteAt, findStop, QUOTE, SPACE, skipSpaces, UNUSUAL } from "./bytes";
import { readNumber } from "./numbers";
import { readTime, repeatTime } from "./times";
import { storeWord } from "./words";

export enum Action {
  Skip,
  Number,
  Time,
  /** One of several fields that together are the time. */
  TimePart,
  Word,
}

/** What to do with one field of a record. */
@unmanaged
class FieldPlan {
  action: Action;
  /** From the start of a row to its cell in the column that this field fills. */
  columnOffset: usize;
  /** What to ask the host about the field's text; for a time part, its place among the parts. */
  question: i32;
  decimalMark: u32;
  otherDecimalMark: u32;
  /** In JSON, the keys and punctuation that come before the field. */
  prefix: usize;
  prefixLength: usize;
  /** In JSON, 1 if the field must not be in quotes, or 0 if it must. Any other value allows both. */
  refusedQuoting: u32;
  /** Where the field lay, within any quotes, in the record last read. */
  start: usize;
  end: usize;
}

export const STEP_BYTES = offsetof<FieldPlan>();

// @inline
export function stepAt(address: usize): FieldPlan {
  return changetype<FieldPlan>(address);
}

/** Stands for a separator where fields are JSON's values. */
export const JSON_SYNTAX: u32 = 0;

const MAX_TIME_PARTS = 8;
const MAX_TIME_PART_BYTES: usize = 32;
const timeParts = memory.data(MAX_TIME_PARTS * 8, 8);
const joinedTime = memory.data(MAX_TIME_PARTS * (i32(MAX_TIME_PART_BYTES) + 1) + 64, 16);

/** Reads a field, quoted or not, into the row at `row`, and returns the address after it. */
// @inline
export function readField(start: usize, step: FieldPlan, row: usize, separator: u32): usize {
  let at = start;
  let isQuoted = false;
  if (byteAt(at) <= QUOTE) {
    if (separator !== JSON_SYNTAX) at = skipSpaces(at);
    if (separator === SPACE && byteAt(at) < SPACE) return UNUSUAL;
    isQuoted = byteAt(at) === QUOTE;
    at += usize(isQuoted);
  }
  const end = readContent(at, step, row + step.columnOffset, isQuoted, separator);
  step.start = at;
  step.end = end;
  if (!isQuoted) return end;
  return end !== UNUSUAL && byteAt(end) === QUOTE ? end + 1 : UNUSUAL;
}

// @inline
function readContent(
  start: usize,
  step: FieldPlan,
  out: usize,
  isQuoted: bool,
  separator: u32,
): usize {
  const action = step.action;
  if (action === Action.Number) {
    const end = readNumber(start, out, step.decimalMark, step.otherDecimalMark);
    if (end !== UNUSUAL) return end;
  } else if (action === Action.Time) {
    const length = repeatTime(start, out);
    // A time that was quoted may hold a separator, so it ends alike only if it is quoted again.
    if (length !== 0 && isQuoted === (byteAt(start + length) === QUOTE)) return start + length;
  }
  const end = endOfText(start, isQuoted, separator);
  if (action === Action.Skip || end === UNUSUAL) return end;
  return readText(start, end, step, out) ? end : UNUSUAL;
}

// @inline
function endOfText(start: usize, isQuoted: bool, separator: u32): usize {
  if (separator !== JSON_SYNTAX) {
    const stop = isQuoted ? QUOTE : separator;
    return findStop(start, stop, stop);
  }
  if (isQuoted) return findStop(start, QUOTE, BACKSLASH);
  let at = start;
  while (isBareByte(byteAt(at))) at++;
  return at === start ? UNUSUAL : at;
}

/** The bytes of JSON's numbers, of `true` and its like, and of `NaN`. */
// @inline
function isBareByte(byte: u32): bool {
  return byte - 48 < 10 || byte - 45 < 2 || (byte | 32) - 97 < 26 || byte === 43;
}

function readText(start: usize, end: usize, step: FieldPlan, out: usize): bool {
  if (step.action === Action.Time) return readTime(start, end, out);
  if (step.action === Action.TimePart) {
    store<usize>(timeParts + step.question * 8, start);
    store<usize>(timeParts + step.question * 8, end - start, 4);
    return byteAt(start) - 33 < 94 && end - start - 1 < MAX_TIME_PART_BYTES;
  }
  return storeWord(step.question, start, end, out);
}

/** Reads the time parts of the record in hand as one text, with spaces between them. */
export function readJoinedTime(partCount: i32, out: usize): bool {
  let end = joinedTime;
  for (let part = 0; part < partCount; part++) {
    const start = load<usize>(timeParts + part * 8);
    v128.store(end, v128.load(start));
    v128.store(end, v128.load(start, 16), 16);
    end += load<usize>(timeParts + part * 8, 4);
    store<u8>(end++, SPACE);
  }
  store<u8>(--end, 0);
  return repeatTime(joinedTime, out) !== 0 || readTime(joinedTime, end, out);
}
