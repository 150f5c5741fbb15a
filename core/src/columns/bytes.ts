// Copies and compares typed arrays as bytes, which `Buffer` does natively.

/**
 * Like `target.set(source, start)`, which copies shared memory a word or even a byte at a time.
 * Filling a range with a pattern of its own length is one `memcpy`.
 */
export function copyBytes(source: Uint8Array, target: Buffer, start: number): void {
  if (source.length > 0) target.fill(source, start, start + source.length);
}

/** `target.set(source)`, by `copyBytes`. */
export function copyNumbers<Numbers extends Float64Array | Int32Array>(
  source: Numbers,
  target: Numbers,
): void {
  copyBytes(bytesOf(source), bytesOf(target), 0);
}

/** Whether there are rows, and all have the same bits. Each is compared with the next by `memcmp`. */
export function isConstant(values: Float64Array): boolean {
  return values.length > 0 && bytesOf(values.subarray(1)).equals(bytesOf(values.subarray(0, -1)));
}

/** A view of the same memory. */
export function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Buffer {
  return Buffer.from(buffer, byteOffset, byteLength);
}

/** Orders `length` bytes of each view, as `memcmp` does. On short ranges it is faster. */
export function compareBytes(
  a: DataView,
  aStart: number,
  b: DataView,
  bStart: number,
  length: number,
): number {
  let at = 0;
  while (at + 4 <= length && a.getInt32(aStart + at, true) === b.getInt32(bStart + at, true))
    at += 4;
  for (; at < length; at++) {
    const difference = a.getUint8(aStart + at) - b.getUint8(bStart + at);
    if (difference !== 0) return difference;
  }
  return 0;
}
