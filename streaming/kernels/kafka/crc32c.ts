const POLYNOMIAL: u32 = 0x82f63b78;
const TABLE_COUNT: usize = 4;
const TABLE_BYTES: usize = 256 * 4;

/** Table `n` holds the checksum of each byte followed by `n` zeros. */
const TABLES = memory.data(<i32>(TABLE_COUNT * TABLE_BYTES), 16);

// @inline
function entry(table: usize, byte: u32): u32 {
  return load<u32>(TABLES + table * TABLE_BYTES + ((byte & 0xff) << 2));
}

function fillTables(): void {
  for (let byte: u32 = 0; byte < 256; byte++) {
    let crc = byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? POLYNOMIAL : 0);
    store<u32>(TABLES + (byte << 2), crc);
  }
  for (let at = TABLES + TABLE_BYTES; at < TABLES + TABLE_COUNT * TABLE_BYTES; at += 4) {
    const shorter = load<u32>(at - TABLE_BYTES);
    store<u32>(at, (shorter >>> 8) ^ entry(0, shorter));
  }
}
fillTables();

/** Carries `crc` on over `[at, end)`, four bytes at a time. */
function update(crc: u32, at: usize, end: usize): u32 {
  for (; at + 4 <= end; at += 4) {
    const word = crc ^ load<u32>(at);
    crc = entry(3, word) ^ entry(2, word >>> 8) ^ (entry(1, word >>> 16) ^ entry(0, word >>> 24));
  }
  for (; at < end; at++) crc = (crc >>> 8) ^ entry(0, crc ^ load<u8>(at));
  return crc;
}

// WebAssembly has no instruction for checksums, but most of a long input needs no tables either.
// The polynomial divides x^209 + x^144 + x^54 + x^39 + x^14 + 1, also with x^32 in place of x. So
// the checksum stays the same if a word is struck out and XORed into five later ones: 209 - 144
// words on, 209 - 54 words on, and so on. Doing that from the front leaves just the last 209.
const REACH: usize = 4 * 209;
const REMAINDER = memory.data(<i32>(REACH + 32), 16);

/** What lands on 16 bytes from the words struck out before them, the earliest at `struck`. */
// @inline
function carried(struck: usize): v128 {
  const far = v128.xor(v128.load(struck), v128.load(struck, 4 * 14));
  const middle = v128.xor(v128.load(struck, 4 * 39), v128.load(struck, 4 * 54));
  return v128.xor(v128.xor(far, middle), v128.load(struck, 4 * 144));
}

/** The CRC-32C of `[start, end)`. `scratch` needs room for that many bytes and 1,024 more. */
export function crc32c(start: usize, end: usize, scratch: usize): u32 {
  const ALL_ONES: u32 = 0xffffffff;
  if (end - start < 2 * REACH) return ~update(ALL_ONES, start, end);

  const frontLength = (end - start - REACH) & ~15;
  memory.fill(scratch, 0, REACH);
  // The starting value, placed where it lands on the first word alone.
  store<u32>(scratch, ALL_ONES);
  for (let at: usize = 0; at < frontLength; at += 16) {
    v128.store(scratch + at, v128.xor(v128.load(start + at), carried(scratch + at)), REACH);
  }

  const rest = start + frontLength;
  const struck = scratch + frontLength;
  memory.fill(struck + REACH, 0, REACH + 32);
  for (let at: usize = 0; at < end - rest; at += 16) {
    v128.store(REMAINDER + at, v128.xor(v128.load(rest + at), carried(struck + at)));
  }
  return ~update(0, REMAINDER, REMAINDER + end - rest);
}
