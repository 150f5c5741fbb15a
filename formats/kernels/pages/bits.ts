// Bit-packing as Parquet has it, lowest bits first, for widths of up to 56 bits.

/** Packs a multiple of 8 values. Returns the end of the output, past which 8 bytes may be overwritten. */
// @inline
export function packBits<Value>(
  values: usize,
  count: u32,
  least: u64,
  bitWidth: u32,
  out: usize,
): usize {
  let pending: u64 = 0;
  let pendingBits: u32 = 0;
  for (let index: u32 = 0; index < count; index++) {
    pending |= (<u64>load<Value>(values + index * sizeof<Value>()) - least) << pendingBits;
    pendingBits += bitWidth;
    store<u64>(out, pending);
    out += pendingBits >> 3;
    pending >>= pendingBits & ~7;
    pendingBits &= 7;
  }
  return out;
}

// @inline
export function unpackBits(packed: usize, index: u32, bitWidth: u32): u64 {
  const bit = index * bitWidth;
  return (load<u64>(packed + (bit >> 3)) >> (bit & 7)) & (((<u64>1) << bitWidth) - 1);
}
