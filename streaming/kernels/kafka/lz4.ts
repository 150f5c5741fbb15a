const MIN_MATCH: usize = 4;
const LENGTH_CONTINUES: usize = 15;

let cursor: usize = 0;

/** A length of 15 goes on in further bytes, up to the first that is not 255. */
// @inline
function readLength(nibble: usize, end: usize): usize {
  let length = nibble;
  let goesOn = nibble === LENGTH_CONTINUES;
  while (goesOn && cursor < end) {
    const byte = <usize>load<u8>(cursor++);
    length += byte;
    goesOn = byte === 255;
  }
  return length;
}

/** Copies forwards, so a match that overlaps its copy repeats. May write 15 bytes too many. */
// @inline
function copyForwards(to: usize, from: usize, length: usize): void {
  if (to - from >= 16) {
    for (let done: usize = 0; done < length; done += 16) {
      v128.store(to + done, v128.load(from + done));
    }
  } else {
    for (let done: usize = 0; done < length; done++) store<u8>(to + done, load<u8>(from + done));
  }
}

/**
 * Expands the LZ4 block `[start, end)` to `out`, which lies after it. Matches may reach back to
 * `history`. Returns the end of the output, or 0 if the block is malformed or passes `limit`.
 */
export function expandLz4(
  start: usize,
  end: usize,
  history: usize,
  out: usize,
  limit: usize,
): usize {
  cursor = start;
  while (cursor < end) {
    const token = <usize>load<u8>(cursor++);
    const literals = readLength(token >> 4, end);
    if (literals > end - cursor || literals > limit - out) return 0;
    copyForwards(out, cursor, literals);
    cursor += literals;
    out += literals;
    if (cursor === end) return out;

    const distance = <usize>load<u16>(cursor);
    cursor += 2;
    const length = readLength(token & 15, end) + MIN_MATCH;
    if (distance === 0 || distance > out - history || length > limit - out) return 0;
    copyForwards(out, out - distance, length);
    out += length;
  }
  return 0;
}
