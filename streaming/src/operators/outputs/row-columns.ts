// Turns users' objects into typed columns, and refuses whatever a column would misrepresent.

import { inspect } from "node:util";
import { type Column, dictionaryEncode, lengthened } from "@windrow/core/columns";
import { UsageError, WindrowError } from "@windrow/core/errors";
import type { Field, Schema } from "@windrow/formats/encoding";

export type Row = Readonly<Record<string, unknown>>;

/** An unfinished column. It may be longer than the rows it holds. */
export type Cells = Float64Array | (string | null)[];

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

export function emptyCells({ type }: Field): Cells {
  return type === "text" ? [] : new Float64Array(0);
}

/** Puts a field of `rows` after the first `length` cells. Gives the cells, or a longer copy. */
export function fill(cells: Cells, length: number, rows: readonly Row[], field: Field): Cells {
  if (Array.isArray(cells)) {
    for (const [at, row] of rows.entries()) cells[length + at] = asText(row[field.name], field);
    return cells;
  }
  const numbers = lengthened(cells, length + rows.length);
  const filled = numbers.subarray(length, length + rows.length);
  copierOf(field.name)(rows, filled, (value) => asNumber(value, field));
  const fraction = field.type === "double" ? undefined : firstFraction(filled);
  if (fraction !== undefined) throw typeMismatch(fraction, field);
  return numbers;
}

export function toColumn(cells: Cells, length: number): Column {
  if (!Array.isArray(cells)) return cells.subarray(0, length);
  return dictionaryEncode(cells.slice(0, length), String);
}

type Copier = (
  rows: readonly Row[],
  into: Float64Array,
  convert: (value: unknown) => number,
) => void;

const copiers = new Map<string, Copier>();

/** Compiled for each name: one loop for all of them would look every field up, and box its number. */
function copierOf(name: string): Copier {
  if (!copiers.has(name)) {
    const body = `for (let at = 0; at < rows.length; at++) {
      const value = rows[at][${JSON.stringify(name)}];
      into[at] = typeof value === "number" ? value : convert(value);
    }`;
    copiers.set(name, new Function("rows", "into", "convert", body) as Copier);
  }
  return copiers.get(name)!;
}

/** The first number that is neither a null nor whole. */
function firstFraction(numbers: Float64Array): number | undefined {
  for (let at = 0; at < numbers.length; at++) {
    const number = numbers[at]!;
    if (!Number.isSafeInteger(number) && !Number.isNaN(number)) return number;
  }
  return undefined;
}

function asText(value: unknown, field: Field): string | null {
  if (typeof value === "string") return value;
  if (value === null || value === undefined) return null;
  throw typeMismatch(value, field);
}

function asNumber(value: unknown, field: Field): number {
  if (value === null || value === undefined) return Number.NaN;
  if (value instanceof Date && field.type === "timestamp") return value.getTime();
  throw typeMismatch(value, field);
}

function typeMismatch(value: unknown, { name, type }: Field): Error {
  return new WindrowError(
    `The ${type} column ${name} cannot hold ${inspect(value)}; convert it in a map first.`,
  );
}
