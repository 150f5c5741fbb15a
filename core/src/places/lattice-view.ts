/** Finds a coordinate's number by arithmetic. Evenly spaced values each have a step to themselves. */
export interface AxisGuesses {
  /** By number. */
  readonly values: Float64Array;
  /** A value's number, for each of some equal steps from the least value to the greatest. */
  readonly numbers: Int32Array;
  readonly least: number;
  readonly stepsPerUnit: number;
}

/** A lattice of places, as plain data. */
export interface LatticeView {
  /** By column and then row, a slot plus 1, or 0. */
  readonly cells: Int32Array;
  readonly height: number;
  readonly columns: AxisGuesses;
  readonly rows: AxisGuesses;
}

export function guessAxis(values: Float64Array): AxisGuesses {
  const least = values.reduce((a, b) => Math.min(a, b), Infinity);
  const span = values.reduce((a, b) => Math.max(a, b), -Infinity) - least;
  const numbers = new Int32Array(2 ** Math.ceil(Math.log2(2 * values.length + 1)));
  const stepsPerUnit = span > 0 ? (numbers.length - 1) / span : 0;
  for (const [number, value] of values.entries())
    numbers[((value - least) * stepsPerUnit) | 0] = number;
  return { values, numbers, least, stepsPerUnit };
}

/** Fills `slots` while the guesses are right and the places known. Returns where it stops. */
export function findInLattice(
  { cells, height, columns, rows }: LatticeView,
  x: Float64Array,
  y: Float64Array,
  slots: Int32Array,
  from: number,
  to: number,
): number {
  const { values: xs, numbers: columnOfStep, least: leastX, stepsPerUnit: stepsPerX } = columns;
  const { values: ys, numbers: rowOfStep, least: leastY, stepsPerUnit: stepsPerY } = rows;
  if (xs.length === 0 || ys.length === 0) return from;
  const columnMask = columnOfStep.length - 1;
  const rowMask = rowOfStep.length - 1;
  for (let at = from; at < to; at++) {
    const ownX = x[at]!;
    const ownY = y[at]!;
    const column = columnOfStep[((ownX - leastX) * stepsPerX) & columnMask]!;
    const row = rowOfStep[((ownY - leastY) * stepsPerY) & rowMask]!;
    const slot = cells[(Math.imul(column, height) + row) | 0]! - 1;
    if (xs[column] !== ownX || ys[row] !== ownY || slot < 0) return at;
    slots[at] = slot;
  }
  return to;
}
