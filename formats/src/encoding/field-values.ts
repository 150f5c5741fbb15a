import { type DecimalColumn, isPacked, type Texts } from "@windrow/core/columns";
import { WindrowError } from "@windrow/core/errors";
import type { EncodableRows, Field } from "./part-format.js";

/** A plain number stands for a column that has that value in every row. */
export type Numbers = Float64Array | Int32Array | DecimalColumn | number;

/** A column of any type as numbers, with NaN for null. Those of text are positions in `texts`. */
export interface FieldValues {
  readonly numbers: Numbers;
  readonly texts: Texts;
}

/** Finds a field's column, and checks that it suits the field. */
export function valuesOf(field: Field, { length, columns }: EncodableRows): FieldValues {
  const column = columns[field.name];
  if (column === undefined) {
    if (field.optional) return { numbers: Number.NaN, texts: [] };
    throw unwritable(field, "the rows have no such column");
  }
  const isText = typeof column === "object" && "texts" in column;
  if (isText !== (field.type === "text")) throw unwritable(field, `it is not ${field.type}`);
  const numbers = isText ? column.codes : column;
  if (ArrayBuffer.isView(numbers) && numbers.length < length) {
    throw unwritable(field, `it has ${numbers.length} of the ${length} rows`);
  }
  if (!isText) return { numbers, texts: [] };
  const codes = column.codes.subarray(0, length);
  // Packed texts are names of places, which are never null.
  if (isPacked(column.texts) || !codes.includes(-1)) return { numbers: codes, texts: column.texts };
  if (!field.optional) throw unwritable(field, "it has a null and is not optional");
  const nullable = new Float64Array(codes).map((code) => (code < 0 ? Number.NaN : code));
  return { numbers: nullable, texts: column.texts };
}

export function unwritable(field: Field, reason: string): WindrowError {
  return new WindrowError(`Cannot write "${field.name}": ${reason}; make it fit the schema.`);
}
