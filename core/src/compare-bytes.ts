/** Orders `length` bytes of each view, as `memcmp` does. For short stretches it beats that call. */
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
