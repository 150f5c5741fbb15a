// The byte-level parser. It follows a plan of one step for each field, and stops at the first
// record that is in any way unusual, for the general parser to read. It may look 128 bytes past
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
  QUOTE,
  SLASH,
  SPACE,
  skipSpaces,
  UNUSUAL,
} from "./records/bytes";
import { JSON_SYNTAX, readField, readJoinedTime, STEP_BYTES, stepAt } from "./records/fields";
import { plan } from "./records/plan";
import { learnShape, readKnownShapes } from "./records/shapes";
import { hasTails, readKnownTails } from "./records/tails";
import { wasUnwanted } from "./records/words";

export { findOutside, narrowToIntegers } from "./records/columns";
export { MAX_POWER, WIDE_POWERS } from "./records/numbers";
export { expectTimes } from "./records/times";
export { forgetWords } from "./records/words";

/** Learning a shape pays once about this many lines have matched it. */
const LINES_TO_PAY_OFF = 2;
const MAX_PATIENCE = 1024;
/** Where shapes do not repeat, so many lines are read field by field before another try. */
const LINES_WITHOUT_SHAPES = 16 * MAX_PATIENCE;
/** After a line with no known tail, so much is read by whole shapes before another try. */
const DETOUR_BYTES: usize = 256;

/** While this is positive, shapes have been worth learning. Otherwise it counts up to a retry. */
let patience = MAX_PATIENCE;

export function allocate(byteLength: usize): usize {
  return heap.alloc(byteLength);
}

/** In JSON, a last step has only a prefix: the text that closes the record. */
export function setPlan(
  steps: usize,
  stepCount: usize,
  separator: u32,
  timeParts: i32,
  columnStride: usize,
): void {
  plan.firstStep = steps;
  plan.lastStep = steps + (stepCount - 1) * STEP_BYTES;
  plan.separator = separator;
  plan.timeParts = timeParts;
  plan.columnStride = columnStride;
  plan.version++;
  patience = MAX_PATIENCE;
}

export function setLineEnds(allowsLoneReturn: bool): void {
  plan.allowsLoneReturn = allowsLoneReturn;
}

/** Where the last call left off. */
export function rowReached(): usize {
  return plan.nextRow;
}

export function lineReached(): i32 {
  return plan.nextLine;
}

/** Reads lines into rows from `row` on. Returns the start of the first line that it leaves. */
export function readLines(start: usize, end: usize, row: usize, line: i32): usize {
  plan.nextRow = row;
  plan.nextLine = line;
  let at = start;
  while (at < end) {
    if (patience > 0) at = tryShapes(at, end);
    else if (++patience > 0) patience = MAX_PATIENCE / 4;
    if (at >= end) break;
    const lineRow = plan.nextRow;
    const isJson = plan.separator === JSON_SYNTAX;
    const next = afterLineEnd(isJson ? readJson(at, lineRow) : readDelimited(at, lineRow));
    if (!endRecord(next !== UNUSUAL)) break;
    if (patience > 0) learnShape(at, next, lineRow);
    at = next;
  }
  return at;
}

/** Reads the one JSON object from `start` to `end`. Returns `start` if it leaves it. */
export function readObject(start: usize, end: usize, row: usize, line: i32): usize {
  plan.nextRow = row;
  plan.nextLine = line;
  return endRecord(readJson(start, row) === end) ? end : start;
}

// @inline
function tryShapes(start: usize, end: usize): usize {
  const firstLine = plan.nextLine;
  const stop = hasTails() ? readTailsAndShapes(start, end) : readKnownShapes(start, end);
  patience = min(MAX_PATIENCE, patience + plan.nextLine - firstLine - LINES_TO_PAY_OFF);
  if (patience <= 0) patience = -LINES_WITHOUT_SHAPES;
  return stop;
}

function readTailsAndShapes(start: usize, end: usize): usize {
  let at = start;
  let detourEnd = start;
  while (at >= detourEnd && at < end) {
    at = readKnownTails(at, end);
    detourEnd = min(end, at + DETOUR_BYTES);
    at = readKnownShapes(at, detourEnd);
  }
  return at;
}

function readDelimited(start: usize, row: usize): usize {
  if (digitAt(start) >= 10 && mayBeComment(start)) return UNUSUAL;
  const separator = plan.separator;
  let at = start;
  for (let step = plan.firstStep; ; step += STEP_BYTES) {
    at = readField(at, stepAt(step), row, separator);
    if (at === UNUSUAL) return UNUSUAL;
    if (step === plan.lastStep) break;
    if (byteAt(at) !== separator) {
      at = skipSpaces(at);
      if (byteAt(at) !== separator) return UNUSUAL;
    }
    at++;
  }
  return skipSpaces(at);
}

function readJson(start: usize, row: usize): usize {
  let at = start;
  for (let address = plan.firstStep; ; address += STEP_BYTES) {
    const step = stepAt(address);
    if (!areEqual(at, step.prefix, step.prefixLength)) return UNUSUAL;
    at += step.prefixLength;
    if (address === plan.lastStep) break;
    if (u32(byteAt(at) === QUOTE) === step.refusedQuoting) return UNUSUAL;
    at = readField(at, step, row, JSON_SYNTAX);
    if (at === UNUSUAL) return UNUSUAL;
  }
  return at;
}

// @inline
function mayBeComment(line: usize): bool {
  let at = line;
  while (byteAt(at) <= SPACE && byteAt(at) !== LINE_FEED) at++;
  const byte = byteAt(at);
  return byte === HASH || byte === SLASH || byte === BACKTICK || byte === BYTE_ORDER_MARK_START;
}

// @inline
function afterLineEnd(at: usize): usize {
  if (at === UNUSUAL) return UNUSUAL;
  if (byteAt(at) === LINE_FEED) return at + 1;
  if (byteAt(at) !== CARRIAGE_RETURN) return UNUSUAL;
  if (byteAt(at + 1) === LINE_FEED) return at + 2;
  return plan.allowsLoneReturn ? at + 1 : UNUSUAL;
}

/** Keeps the row in hand, if all of its record was read, and says whether it was. */
// @inline
function endRecord(areFieldsRead: bool): bool {
  const isKept = !wasUnwanted();
  if (!areFieldsRead) return false;
  if (plan.timeParts !== 1) {
    if (plan.timeParts === 0) store<f64>(plan.nextRow, f64(plan.nextLine));
    else if (!readJoinedTime(plan.timeParts, plan.nextRow)) return false;
  }
  if (isKept) plan.nextRow += sizeof<f64>();
  plan.nextLine++;
  return true;
}
