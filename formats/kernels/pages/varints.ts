export function writeVarint(out: usize, value: u64): usize {
  for (; value >= 0x80; value >>= 7) store<u8>(out++, <u32>value | 0x80);
  store<u8>(out, <u32>value);
  return out + 1;
}

export function writeZigzag(out: usize, value: i64): usize {
  return writeVarint(out, <u64>((value << 1) ^ (value >> 63)));
}

/** Where the varint that was read last ends. */
export let varintEnd: usize = 0;

export function readVarint(at: usize): u64 {
  let value: u64 = 0;
  for (let shift: u64 = 0, hasMore = true; hasMore; shift += 7) {
    const byte = <u64>load<u8>(at++);
    value |= (byte & 0x7f) << shift;
    hasMore = byte >= 0x80;
  }
  varintEnd = at;
  return value;
}

export function readZigzag(at: usize): i64 {
  const value = readVarint(at);
  return <i64>(value >> 1) ^ -(<i64>(value & 1));
}
