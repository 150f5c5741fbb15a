// Turns users' objects into typed columns, and refuses whatever a column would misrepresent.
import { inspect } from "node:util";
import type { Column } from "@windrow/core/columns";
import { UsageError, WindrowError } from "@windrow/core/errors";
import type { Field, Schema } from "@windrow/sinks/parts/part-format";

export type Row = Readonly<Record<string, unknown>>;

/** Some rows of one column. */
export type Piece = Float64Array | (string | null)[];

const TYPES: readonly unknown[] = ["timestamp", "double", "integer", "text"];
const NAME_THE_COLUMNS = 'name the columns, as in { columns: { site: "text", speed: "double" } }';

export function fieldOf(name: string, type: unknown): Field {
  if (TYPES.includes(type)) return { name, type: type as Field["type"], optional: true };
  throw new UsageError(`The column ${name} has the type ${type}; use one of ${TYPES.join(", ")}.`);
}

export function inferSchema(row: unknown): Schema {
  const isRecord = typeof row === "object" && row !== null && !Array.isArray(row);
  if (!isRecord || Object.keys(row).length === 0) {
    throw new WindrowError(
      `Parquet cannot hold ${inspect(row)}; map each item to an object first.`,
    );
  }
  return Object.entries(row).map(([name, value]) => {
    if (value instanceof Date) return fieldOf(name, "timestamp");
    if (typeof value === "number") return fieldOf(name, "double");
    if (typeof value === "string") return fieldOf(name, "text");
    throw new WindrowError(
      `The field ${name} is ${inspect(value)}, which gives no Parquet type; make it a number, ` +
        `text or a Date, or ${NAME_THE_COLUMNS}.`,
    );
  });
}

export function refuseOtherFields(rows: readonly Row[], schema: Schema): void {
  for (const row of rows) {
    let at = 0;
    for (const name in row) {
      if (schema[at++]?.name === name || schema.some((field) => field.name === name)) continue;
      throw new WindrowError(`The field ${name} is not in the first row; ${NAME_THE_COLUMNS}.`);
    }
  }
}

export function pieceOf(rows: readonly Row[], field: Field): Piece {
  const { name, type } = field;
  if (type === "text") return rows.map((row) => asText(row[name], field));
  const numbers = new Float64Array(rows.length);
  for (let at = 0; at < rows.length; at++) {
    const value = rows[at]![name];
    const isPlain = typeof value === "number" && (type === "double" || Number.isSafeInteger(value));
    numbers[at] = isPlain ? value : asNumber(value, field);
  }
  return numbers;
}

/** The pieces of one column, which are `length` rows in all. */
export function joined(pieces: readonly Piece[], length: number): Column {
  if (Array.isArray(pieces[0])) return textColumn(pieces.flat() as (string | null)[]);
  const numbers = new Float64Array(length);
  let at = 0;
  for (const piece of pieces as Float64Array[]) {
    numbers.set(piece, at);
    at += piece.length;
  }
  return numbers;
}

function textColumn(values: readonly (string | null)[]): Column {
  const codeOfText = new Map<string, number>();
  const codes = Int32Array.from(values, (text) => {
    if (text === null) return -1;
    if (!codeOfText.has(text)) codeOfText.set(text, codeOfText.size);
    return codeOfText.get(text)!;
  });
  return { texts: [...codeOfText.keys()], codes };
}

function asText(value: unknown, field: Field): string | null {
  if (typeof value === "string") return value;
  if (value === null || value === undefined) return null;
  throw misfit(value, field);
}

function asNumber(value: unknown, field: Field): number {
  if (value === null || value === undefined || Number.isNaN(value)) return Number.NaN;
  if (value instanceof Date && field.type === "timestamp") return value.getTime();
  throw misfit(value, field);
}

function misfit(value: unknown, { name, type }: Field): Error {
  return new WindrowError(
    `The ${type} column ${name} cannot hold ${inspect(value)}; convert it in a map first.`,
  );
}
