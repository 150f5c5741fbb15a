/** The values of `rows`, in that order, in `into` or else in a new array. */
export function gather<Values extends Float64Array | Int32Array>(
  values: Values,
  rows: Int32Array,
  into = new (values.constructor as new (length: number) => Values)(rows.length),
): Values {
  for (let row = 0; row < rows.length; row++) into[row] = values[rows[row]!]!;
  return into;
}
