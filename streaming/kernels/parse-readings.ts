// The byte-level parser. It follows a plan of one step for each field, and stops at the first
// record that is in any way unusual, for the general parser to read. It may look 64 bytes past
// the end of the input, where there must be a line feed.
import {
  areEqual,
  BACKTICK,
  BYTE_ORDER_MARK_START,
  byteAt,
  CARRIAGE_RETURN,
  digitAt,
  HASH,
  LINE_FEED,
  SLASH,
  skipSpaces,
  UNUSUAL,
} from "./readings/bytes";
import {
  JSON_SYNTAX,
  readField,
  readJoinedTime,
  STEP_BYTES,
  stepAt,
  wasUnwanted,
} from "./readings/fields";

export { MAX_POWER, WIDE_POWERS } from "./readings/numbers";
export { expectTimes } from "./readings/times";
export { forgetWords } from "./readings/words";

/** The time is the first column, so a row's address is that of its time. */
const CELL_BYTES: usize = 8;

let firstStep: usize = 0;
let lastStep: usize = 0;
let planSeparator: u32 = 0;
let planTimeParts = 0;
let isLoneReturnLineEnd = false;

let nextRow: usize = 0;
let nextLine = 0;

export function allocate(byteLength: usize): usize {
  return heap.alloc(byteLength);
}

/**
 * In JSON, a last step has only a prefix: the text that closes the record. With no time parts,
 * a row's time is the number of its line.
 */
export function setPlan(steps: usize, stepCount: usize, separator: u32, timeParts: i32): void {
  firstStep = steps;
  lastStep = steps + (stepCount - 1) * STEP_BYTES;
  planSeparator = separator;
  planTimeParts = timeParts;
}

export function setLineEnds(allowsLoneReturn: bool): void {
  isLoneReturnLineEnd = allowsLoneReturn;
}

/** Where the last call left off. */
export function rowReached(): usize {
  return nextRow;
}

export function lineReached(): i32 {
  return nextLine;
}

/** Reads delimited lines into rows. Returns the start of the first line that it leaves. */
export function readDelimitedLines(start: usize, end: usize, row: usize, line: i32): usize {
  nextRow = row;
  nextLine = line;
  let at = start;
  while (at < end) {
    const next = afterLineEnd(readDelimited(at, nextRow));
    if (!endRecord(next !== UNUSUAL)) break;
    at = next;
  }
  return at;
}

/** Reads JSON Lines into rows. Returns the start of the first line that it leaves. */
export function readJsonLines(start: usize, end: usize, row: usize, line: i32): usize {
  nextRow = row;
  nextLine = line;
  let at = start;
  while (at < end) {
    const next = afterLineEnd(readJson(at, nextRow));
    if (!endRecord(next !== UNUSUAL)) break;
    at = next;
  }
  return at;
}

/** Reads the one JSON object from `start` to `end`. Returns `start` if it leaves it. */
export function readJsonObject(start: usize, end: usize, row: usize, line: i32): usize {
  nextRow = row;
  nextLine = line;
  return endRecord(readJson(start, row) === end) ? end : start;
}

// @inline
function readDelimited(start: usize, row: usize): usize {
  if (digitAt(start) >= 10 && mayBeComment(byteAt(start))) return UNUSUAL;
  const separator = planSeparator;
  const last = lastStep;
  let at = start;
  for (let step = firstStep; ; step += STEP_BYTES) {
    at = readField(at, stepAt(step), row, separator);
    if (at === UNUSUAL) return UNUSUAL;
    if (step === last) break;
    if (byteAt(at) !== separator) {
      at = skipSpaces(at);
      if (byteAt(at) !== separator) return UNUSUAL;
    }
    at++;
  }
  return skipSpaces(at);
}

// @inline
function readJson(start: usize, row: usize): usize {
  let at = start;
  for (let address = firstStep; ; address += STEP_BYTES) {
    const step = stepAt(address);
    if (!areEqual(at, step.prefix, step.prefixLength)) return UNUSUAL;
    at += step.prefixLength;
    if (address === lastStep) break;
    at = readField(at, step, row, JSON_SYNTAX);
    if (at === UNUSUAL) return UNUSUAL;
  }
  return at;
}

// @inline
function mayBeComment(byte: u32): bool {
  return byte === HASH || byte === SLASH || byte === BACKTICK || byte === BYTE_ORDER_MARK_START;
}

// @inline
function afterLineEnd(at: usize): usize {
  if (at === UNUSUAL) return UNUSUAL;
  if (byteAt(at) === LINE_FEED) return at + 1;
  if (byteAt(at) !== CARRIAGE_RETURN) return UNUSUAL;
  if (byteAt(at + 1) === LINE_FEED) return at + 2;
  return isLoneReturnLineEnd ? at + 1 : UNUSUAL;
}

/** Keeps the row in hand, if all of its record was read, and says whether it was. */
// @inline
function endRecord(areFieldsRead: bool): bool {
  const isKept = !wasUnwanted();
  if (!areFieldsRead) return false;
  if (planTimeParts !== 1) {
    if (planTimeParts === 0) store<f64>(nextRow, f64(nextLine));
    else if (!readJoinedTime(planTimeParts, nextRow)) return false;
  }
  if (isKept) nextRow += CELL_BYTES;
  nextLine++;
  return true;
}
