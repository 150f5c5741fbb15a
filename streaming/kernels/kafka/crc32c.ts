const POLYNOMIAL: u32 = 0x82f63b78;
const TABLE_COUNT: usize = 16;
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

/** What four bytes add to the checksum when `following` more come after them. */
// @inline
function fold(word: u32, following: usize): u32 {
  return (
    entry(following + 3, word) ^
    entry(following + 2, word >>> 8) ^
    (entry(following + 1, word >>> 16) ^ entry(following, word >>> 24))
  );
}

/** The CRC-32C of `[at, end)`, sixteen bytes at a time. */
export function crc32c(at: usize, end: usize): u32 {
  let crc: u32 = 0xffffffff;
  for (; at + 16 <= end; at += 16) {
    const rest = fold(load<u32>(at, 4), 8) ^ fold(load<u32>(at, 8), 4) ^ fold(load<u32>(at, 12), 0);
    crc = rest ^ fold(load<u32>(at) ^ crc, 12);
  }
  for (; at < end; at++) crc = (crc >>> 8) ^ entry(0, crc ^ load<u8>(at));
  return ~crc;
}
