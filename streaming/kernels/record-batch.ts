// The byte work on Kafka's record batches. The caller lays memory out from `firstFreeByte` on, and
// leaves 16 spare bytes after each input and output, because copies move whole vectors.
import { mayNeedReshaping, reshapeJson } from "./kafka/json-message";

export { crc32c } from "./kafka/crc32c";
export { expandLz4 } from "./kafka/lz4";

const LINE_FEED: u8 = 0x0a;
/** Three doubles: the message's first line, its offset and its timestamp. */
const ROW_BYTES: usize = 24;
const MALFORMED = -1;

export function firstFreeByte(): usize {
  return (__heap_base + 15) & ~15;
}

/** Results of the last `layOutMessages`. */
export let textEnd: usize = 0;
export let lineCount: i32 = 0;

let cursor: usize = 0;

/** A zigzag varint, of ten bytes at most. */
// @inline
function readVarint(): i64 {
  let at = cursor;
  let byte = <u64>load<u8>(at++);
  let bits = byte & 0x7f;
  for (let shift: u64 = 7; byte >= 0x80 && shift < 70; shift += 7) {
    byte = <u64>load<u8>(at++);
    bits |= (byte & 0x7f) << shift;
  }
  cursor = at;
  return <i64>(bits >> 1) ^ -(<i64>(bits & 1));
}

/** Copies `length` bytes, 1 or more, and returns how many of them are line feeds. */
// @inline
function copyCountingLines(to: usize, from: usize, length: usize): i32 {
  let count = 0;
  let lineFeeds = 0;
  let done: usize = 0;
  for (; done < length; done += 16) {
    const bytes = v128.load(from + done);
    v128.store(to + done, bytes);
    lineFeeds = i8x16.bitmask(i8x16.eq(bytes, i8x16.splat(LINE_FEED)));
    count += popcnt(lineFeeds);
  }
  const surplus = <i32>(done - length);
  return count - popcnt(lineFeeds >>> (16 - surplus));
}

/** Writes a value, less any last line feed, as lines at `text`. Returns how many. */
// @inline
function writeLines(text: usize, value: usize, length: usize): i32 {
  let lines = copyCountingLines(text, value, length) + 1;
  if (mayNeedReshaping(load<u8>(value), lines) && reshapeJson(value, value + length)) {
    lines = copyCountingLines(text, value, length) + 1;
  }
  store<u8>(text + length, LINE_FEED);
  return lines;
}

/**
 * Writes the values of the `recordCount` records in `[start, end)` at `text`, each ended by a line
 * feed, and a row for each at `rows`. Records before `fromOffset`, tombstones and empty values are
 * left out. The text is never longer than the records. Returns the number of rows, or -1.
 */
export function layOutMessages(
  start: usize,
  end: usize,
  recordCount: i32,
  baseOffset: f64,
  baseTimestamp: f64,
  fromOffset: f64,
  text: usize,
  rows: usize,
): i32 {
  let rowCount = 0;
  let lines = 0;
  let next = start;
  for (let record = 0; record < recordCount; record++) {
    cursor = next;
    const recordLength = readVarint();
    if (recordLength < 0 || <i64>cursor + recordLength > <i64>end) return MALFORMED;
    next = cursor + <usize>recordLength;
    cursor++; // attributes
    const timestamp = baseTimestamp + <f64>readVarint();
    const offset = baseOffset + <f64>readVarint();
    const keyLength = max<i64>(readVarint(), 0);
    if (keyLength > <i64>next - <i64>cursor) return MALFORMED;
    cursor += <usize>keyLength;
    const valueLength = readVarint();
    if (valueLength > <i64>next - <i64>cursor || cursor > next) return MALFORMED;
    if (valueLength <= 0 || offset < fromOffset) continue;

    let length = <usize>valueLength;
    if (load<u8>(cursor + length - 1) === LINE_FEED) length--;
    if (length === 0) continue;
    const row = rows + <usize>rowCount * ROW_BYTES;
    store<f64>(row, <f64>lines);
    store<f64>(row, offset, 8);
    store<f64>(row, timestamp, 16);
    lines += writeLines(text, cursor, length);
    text += length + 1;
    rowCount++;
  }
  textEnd = text;
  lineCount = lines;
  return next === end ? rowCount : MALFORMED;
}
