const LINE_FEED: u8 = 0x0a;
const CARRIAGE_RETURN: u8 = 0x0d;
const SPACE: u8 = 0x20;
const QUOTE: u8 = 0x22;
const COMMA: u8 = 0x2c;
const BACKSLASH: u8 = 0x5c;
const OPEN_ARRAY: u8 = 0x5b;
const CLOSE_ARRAY: u8 = 0x5d;
const OPEN_OBJECT: u8 = 0x7b;
const CLOSE_OBJECT: u8 = 0x7d;

function skipSpace(at: usize, end: usize): usize {
  while (at < end && load<u8>(at) <= SPACE) at++;
  return at;
}

/** Past the string that opens at `at`, or past `end` if it does not close on its line. */
function skipString(at: usize, end: usize): usize {
  for (at++; at < end; at++) {
    const byte = load<u8>(at);
    if (byte === QUOTE) return at + 1;
    if (byte === LINE_FEED) break;
    if (byte === BACKSLASH) at++;
  }
  return end + 1;
}

/** Past the object that opens at `at`, or 0 if none does or it never closes. */
function skipObject(at: usize, end: usize): usize {
  if (at >= end || load<u8>(at) !== OPEN_OBJECT) return 0;
  let depth = 0;
  while (at < end) {
    const byte = load<u8>(at);
    at = byte === QUOTE ? skipString(at, end) : at + 1;
    if (byte === OPEN_OBJECT) depth++;
    if (byte === CLOSE_OBJECT && --depth === 0) return at;
  }
  return 0;
}

function joinLines(at: usize, end: usize): void {
  for (; at < end; at++) {
    const byte = load<u8>(at);
    if (byte === LINE_FEED || byte === CARRIAGE_RETURN) store<u8>(at, SPACE);
  }
}

/** Whether `[at, end)` is the rest of an array of objects: `{…}, {…}]`. */
function isListOfObjects(at: usize, end: usize): bool {
  let separator = COMMA;
  while (separator === COMMA) {
    at = skipObject(skipSpace(at, end), end);
    if (at === 0) return false;
    at = skipSpace(at, end);
    if (at === end) return false;
    separator = load<u8>(at++);
  }
  return separator === CLOSE_ARRAY && skipSpace(at, end) === end;
}

/** Turns the commas between objects into line feeds, and the closing bracket into a space. */
function splitList(at: usize, end: usize): void {
  while (skipSpace(at, end) < end) {
    at = skipSpace(skipObject(skipSpace(at, end), end), end);
    store<u8>(at, load<u8>(at) === COMMA ? LINE_FEED : SPACE);
    at++;
  }
}

/** Whether a message of `lineCount` lines that begins with `byte` is worth `reshapeJson`. */
// @inline
export function mayNeedReshaping(byte: u8, lineCount: i32): bool {
  return byte === OPEN_ARRAY || byte <= SPACE || (byte === OPEN_OBJECT && lineCount > 1);
}

/**
 * If the message `[start, end)` is one JSON object, or one array of them, puts each object on a
 * line of its own, in place. Returns false, and changes nothing, for any other message.
 */
export function reshapeJson(start: usize, end: usize): bool {
  const first = skipSpace(start, end);
  if (first < end && load<u8>(first) === OPEN_ARRAY) {
    if (!isListOfObjects(first + 1, end)) return false;
    joinLines(start, end);
    store<u8>(first, SPACE);
    splitList(first, end);
    return true;
  }
  const objectEnd = skipObject(first, end);
  if (objectEnd === 0 || skipSpace(objectEnd, end) < end) return false;
  joinLines(start, end);
  return true;
}
