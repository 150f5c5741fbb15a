import { isConstant } from "./bytes.js";
import type { PackedTexts } from "./packed-texts.js";

/** Row `i` is `texts[codes[i]]`. A code of -1 is a null. */
export interface TextColumn {
  readonly texts: readonly string[];
  readonly codes: Int32Array;
}

/** Numbers of every kind are doubles, times are epoch milliseconds, and NaN is a null. */
export type Column = Float64Array | TextColumn;

/**
 * Rows held by column, each `length` long. Its producer reuses the arrays, so a batch is valid
 * only until the next one is asked for: copy what must last.
 */
export interface ColumnBatch {
  readonly length: number;
  readonly columns: Readonly<Record<string, Column | undefined>>;
}

/**
 * Readings by column. Times are whole milliseconds and values are finite. A place is `sensor`
 * where there is one, and then `x` and `y` are NaN if its position is unknown.
 */
export interface ReadingBatch {
  readonly length: number;
  readonly time: Float64Array;
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly value: Float64Array;
  /** Its texts may be packed as well, if they are a list that only grows. */
  readonly sensor?: TextColumn & { readonly packed?: PackedTexts };
}

/** Numbers of few digits, with no null: row `i` is `(origin + steps[i]) / scale`. */
export interface DecimalColumn {
  readonly steps: Uint16Array;
  readonly origin: number;
  readonly scale: number;
}

/** `codes` has NaN for a null. */
export function toTextColumn(texts: readonly string[], codes: Float64Array): TextColumn {
  const integers = new Int32Array(codes.length);
  for (let row = 0; row < codes.length; row++) integers[row] = codes[row]! >= 0 ? codes[row]! : -1;
  return { texts, codes: integers };
}

/** `toText` is called once for each distinct value. Null and undefined are nulls. */
export function dictionaryEncode(values: readonly unknown[], toText: (value: unknown) => string) {
  const known = new Map<unknown, number>();
  const codes = Int32Array.from(values, (value) => {
    if (value === null || value === undefined) return -1;
    if (!known.has(value)) known.set(value, known.size);
    return known.get(value)!;
  });
  return { texts: Array.from(known.keys(), toText), codes };
}

type Numbers = Float64Array | Int32Array;

/** Applies `change` to each column's numbers or codes. Other members are kept as they are. */
export function mapColumns<Columns extends object>(
  columns: Columns,
  change: (values: Numbers) => Numbers,
): Columns {
  const entries = Object.entries(columns).map(([name, column]) => {
    if (column instanceof Float64Array) return [name, change(column)];
    return [name, column?.codes ? { ...column, codes: change(column.codes) } : column];
  });
  return Object.fromEntries(entries);
}

/** False if the readings are of named sensors, none of which has a position. */
export function hasPositions({ x }: ReadingBatch): boolean {
  return !(Number.isNaN(x[0]) && isConstant(x));
}
