// Reads lines that all have one shape. The shape is a list of steps, each some fixed text and
// then a JSON number, the inside of a JSON string, or the end of the line.
// The input must be followed by 16 bytes of zeros.

const END_OF_LINE = 0;
const NUMBER = 1;

@unmanaged
class Step {
  text: usize;
  textLength: u32;
  kind: u32;
  /** Where its column of doubles goes, or 0 if nobody wants it. */
  column: usize;
  lastString: usize;
  lastStringLength: u32;
}

/** A value that is left for the caller to convert: a string, or a number of many digits. */
@unmanaged
class Span {
  step: usize;
  row: u32;
  start: usize;
  end: usize;
}

const QUOTE = 0x22;
const PLUS = 0x2b;
const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;
const BACKSLASH = 0x5c;
const LETTER_E = 0x65;
const LOWER_CASE = 0x20;
/** So few digits, and their power of ten, are exact doubles: one division rounds rightly. */
const MAX_EXACT_DIGITS: usize = 15;
/** With no more than these, and an exponent of two digits, a number cannot overflow. */
const MAX_DIGITS: usize = 100;

/** What `matchLines` found. */
export let rowCount: u32 = 0;
export let spansEnd: usize = 0;

// @inline
function isDigit(at: usize): bool {
  return <u32>load<u8>(at) - ZERO < 10;
}

// @inline
function startsWith(at: usize, text: usize, length: u32): bool {
  let matched: u32 = 0;
  let step: u32 = 16;
  while (step === 16 && matched < length) {
    step = ctz(~i8x16.bitmask(i8x16.eq(v128.load(at + matched), v128.load(text + matched))));
    matched += step;
  }
  return matched >= length;
}

function addSpan(step: Step, row: u32, start: usize, end: usize): void {
  const span = changetype<Span>(spansEnd);
  span.step = changetype<usize>(step);
  span.row = row;
  span.start = start;
  span.end = end;
  spansEnd += offsetof<Span>();
}

/** Takes a number whose digits end at `at`. Returns its end, or 0 if it is beyond this kernel. */
function deferNumber(step: Step, row: u32, start: usize, at: usize): usize {
  if (at - start > MAX_DIGITS) return 0;
  if ((load<u8>(at) | LOWER_CASE) === LETTER_E) {
    const sign = load<u8>(++at);
    if (sign === PLUS || sign === MINUS) at++;
    if (!isDigit(at++)) return 0;
    if (isDigit(at)) at++;
  }
  if (step.column) addSpan(step, row, start, at);
  return at;
}

/** Returns the end of the number at `start`, or 0 if there is none. */
// @inline
function readNumber(step: Step, row: u32, start: usize): usize {
  const isNegative = load<u8>(start) === MINUS;
  const digits = start + <usize>isNegative;
  let at = digits;
  let mantissa: i64 = 0;
  let scale: i64 = 1;
  for (; isDigit(at); at++) mantissa = 10 * mantissa + <i64>(load<u8>(at) & 15);
  if (at === digits || (load<u8>(digits) === ZERO && at > digits + 1)) return 0;
  if (load<u8>(at) === POINT) {
    if (!isDigit(++at)) return 0;
    for (; isDigit(at); at++, scale *= 10) mantissa = 10 * mantissa + <i64>(load<u8>(at) & 15);
  }
  if (at - digits > MAX_EXACT_DIGITS || (load<u8>(at) | LOWER_CASE) === LETTER_E) {
    return deferNumber(step, row, start, at);
  }
  if (step.column) {
    const value = <f64>mantissa / <f64>scale;
    store<f64>(step.column + (row << 3), isNegative ? -value : value);
  }
  return at;
}

/**
 * Returns where the string at `start` meets a quote, an escape or a control character.
 * One that repeats the row before gets no span: its value is written as infinity.
 */
// @inline
function readString(step: Step, row: u32, start: usize): usize {
  let end = start;
  for (let skipped: u32 = 16; skipped === 16; end += skipped) {
    const bytes = v128.load(end);
    const marks = v128.or(
      i8x16.eq(bytes, i8x16.splat(<i8>QUOTE)),
      i8x16.eq(bytes, i8x16.splat(<i8>BACKSLASH)),
    );
    skipped = ctz(i8x16.bitmask(v128.or(marks, i8x16.lt_u(bytes, i8x16.splat(0x20)))) | 0x10000);
  }
  if (!step.column) return end;
  const length = <u32>(end - start);
  if (row > 0 && length === step.lastStringLength && startsWith(start, step.lastString, length)) {
    store<f64>(step.column + (row << 3), Infinity);
  } else {
    step.lastString = start;
    step.lastStringLength = length;
    addSpan(step, row, start, end);
  }
  return end;
}

/** Returns the start of the next line, or 0 if this one has another shape. */
// @inline
function matchLine(steps: usize, row: u32, at: usize): usize {
  for (; at !== 0; steps += offsetof<Step>()) {
    const step = changetype<Step>(steps);
    if (!startsWith(at, step.text, step.textLength)) return 0;
    at += step.textLength;
    if (step.kind === END_OF_LINE) break;
    at = step.kind === NUMBER ? readNumber(step, row, at) : readString(step, row, at);
  }
  return at;
}

/** Reads up to `maxRows` lines from `at`. Returns the start of the first line it did not read. */
export function matchLines(steps: usize, at: usize, maxRows: u32, spans: usize): usize {
  spansEnd = spans;
  let row: u32 = 0;
  for (; row < maxRows; row++) {
    const spansBefore = spansEnd;
    const next = matchLine(steps, row, at);
    if (next === 0) {
      spansEnd = spansBefore;
      break;
    }
    at = next;
  }
  rowCount = row;
  return at;
}
