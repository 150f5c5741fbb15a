// Writes JSON Lines by joining fragments such as `,"x":12`, one from each column for every row.

const NEWLINE = 0x0a;
const OPEN_BRACE = 0x7b;
const CLOSE_BRACE_AND_NEWLINE = 0x0a7d;

/**
 * Stores at `starts` where each of `count` lines of `text` begins, and then where the last ends.
 * Returns the length of the longest.
 */
export function indexFragments(text: usize, count: u32, starts: usize): u32 {
  let longest: usize = 0;
  for (let fragment: u32 = 0; fragment < count; fragment++, starts += 4) {
    const start = text;
    store<usize>(starts, start);
    while (load<u8>(text++) !== NEWLINE);
    longest = max(longest, text - start);
  }
  store<usize>(starts, text);
  return <u32>longest;
}

/**
 * `columns` has two addresses for each column: its 32-bit codes, and its fragments' starts.
 * Returns the end of the output, past which 32 bytes may be overwritten.
 */
export function joinRows(columns: usize, columnCount: u32, rowCount: u32, out: usize): usize {
  const columnsEnd = columns + (columnCount << 3);
  for (let row: u32 = 0; row < rowCount; row++) {
    const line = out;
    for (let column = columns; column < columnsEnd; column += 8) {
      const code = load<u32>(load<usize>(column) + (row << 2));
      const starts = load<usize>(column, 4) + (code << 2);
      out = copy(load<usize>(starts), load<usize>(starts, 4) - 1, out);
    }
    // The brace takes the place of the first comma.
    store<u8>(line, OPEN_BRACE);
    out = max(out, line + 1);
    store<u16>(out, CLOSE_BRACE_AND_NEWLINE);
    out += 2;
  }
  return out;
}

// @inline
function copy(start: usize, end: usize, out: usize): usize {
  const outEnd = out + (end - start);
  do {
    v128.store(out, v128.load(start));
    v128.store(out, v128.load(start, 16), 16);
    start += 32;
    out += 32;
  } while (start < end);
  return outEnd;
}
