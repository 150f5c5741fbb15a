/** The values of `rows`, in that order, in `into` or else in a new array. */
export function gather<Values extends Float64Array | Int32Array>(
  values: Values,
  rows: Int32Array,
  into = new (values.constructor as new (length: number) => Values)(rows.length),
): Values {
  // V8 compiles a loop well only for one type of array.
  if (values instanceof Float64Array) {
    for (let row = 0; row < rows.length; row++) into[row] = values[rows[row]!]!;
  } else {
    for (let row = 0; row < rows.length; row++) into[row] = values[rows[row]!]!;
  }
  return into;
}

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

/** 0, 1, 2 and so on, to before `end`. */
export function countingTo(end: number): Int32Array {
  const numbers = new Int32Array(end);
  for (let number = 0; number < end; number++) numbers[number] = number;
  return numbers;
}

/**
 * The rows of each group, in their own order: a counting sort.
 * `groups[row]` is below `groupCount`, or negative for a row to leave out.
 */
export function groupRows(groups: Int32Array, groupCount: number): Int32Array[] {
  const ends = new Int32Array(groupCount + 1);
  for (let row = 0; row < groups.length; row++) if (groups[row]! >= 0) ends[groups[row]! + 1]!++;
  for (let group = 1; group <= groupCount; group++) ends[group]! += ends[group - 1]!;
  const rows = new Int32Array(ends[groupCount]!);
  // Each entry moves from its group's start to its end.
  for (let row = 0; row < groups.length; row++)
    if (groups[row]! >= 0) rows[ends[groups[row]!]!++] = row;
  return Array.from({ length: groupCount }, (_, group) =>
    rows.subarray(ends[group - 1] ?? 0, ends[group]),
  );
}

/**
 * The codes that occur, in the order they are first seen, and each row's position among those.
 * Codes are from 0 to before `codeCount`. `ranks` may be `codes` itself.
 */
export function rankCodes(
  codes: Int32Array,
  codeCount: number,
  ranks: Int32Array = new Int32Array(codes.length),
) {
  const rankByCode = new Int32Array(codeCount).fill(-1);
  const distinct = new Int32Array(Math.min(codeCount, codes.length));
  let count = 0;
  for (let row = 0; row < codes.length; row++) {
    const code = codes[row]!;
    if (rankByCode[code]! < 0) {
      rankByCode[code] = count;
      distinct[count++] = code;
    }
    ranks[row] = rankByCode[code]!;
  }
  return { distinct: distinct.slice(0, count), ranks };
}
