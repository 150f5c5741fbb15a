/** `array`, or a copy of it that is at least `length` long and filled out with `blank`. */
export function lengthened<Values extends Float64Array | Int32Array>(
  array: Values,
  length: number,
  blank = 0,
): Values {
  if (array.length >= length) return array;
  const longer = new (array.constructor as new (length: number) => Values)(
    Math.max(length, 2 * array.length),
  );
  if (blank !== 0) longer.fill(blank, array.length);
  longer.set(array);
  return longer;
}
