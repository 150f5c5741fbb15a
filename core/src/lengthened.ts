/** `array`, or a copy of it that is at least `length` long and filled out with `blank`. */
export function lengthened(array: Float64Array, length: number, blank = 0): Float64Array {
  if (array.length >= length) return array;
  const longer = new Float64Array(Math.max(length, 2 * array.length));
  if (blank !== 0) longer.fill(blank, array.length);
  longer.set(array);
  return longer;
}
