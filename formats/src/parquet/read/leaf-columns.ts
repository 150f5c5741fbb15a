// Turns Parquet's values into the numbers and text that the same table would hold as CSV.
import { type Column, dictionaryEncode } from "@windrow/core/columns";
import type { Sample } from "../../inference/sample.js";
import type { Cell } from "../../records/layout.js";
import type { DecodedGroup, GeneralParquetReader } from "./general-reader.js";

/** A column, or a field within one. */
export interface Leaf {
  /** The column and the keys, joined by dots. */
  readonly name: string;
  readonly column: string;
  readonly keys: readonly string[];
}

type Element = NonNullable<ReturnType<DecodedGroup["schema"]["get"]>>;

/** Every column, with structs taken apart as far as the first `length` rows show. */
export function leavesOf(group: DecodedGroup, length: number): Leaf[] {
  return group.columns.flatMap(([column, values]) => {
    const paths = pathsIn(Array.from({ length }, (_value, row) => values[row]));
    return paths.map((keys) => ({ name: [column, ...keys].join("."), column, keys }));
  });
}

export function columnOf(group: DecodedGroup, leaf: Leaf, start: number, length: number): Column {
  const [, all] = group.columns.find(([name]) => name === leaf.column)!;
  if (all instanceof Float64Array) return all.slice(start, start + length);
  const values = new Array<unknown>(length);
  for (let row = 0; row < length; row++) values[row] = fieldOf(all[start + row], leaf.keys);
  const element = group.schema.get(leaf.column)!;
  const timeText = timeWriter(element);
  if (timeText) return dictionaryEncode(values, (ms) => timeText(Number(ms)));
  if (!values.every(fitsDouble)) return dictionaryEncode(values, toText);
  const numbers = new Float64Array(length);
  for (let row = 0; row < length; row++) numbers[row] = Number(values[row] ?? Number.NaN);
  return numbers;
}

function pathsIn(values: readonly unknown[]): string[][] {
  const structs = values.filter(isStruct);
  const keys = [...new Set(structs.flatMap((struct) => Object.keys(struct)))];
  if (keys.length === 0) return [[]];
  return keys.flatMap((key) =>
    pathsIn(structs.map((struct) => struct[key])).map((rest) => [key, ...rest]),
  );
}

function fieldOf(value: unknown, keys: readonly string[]): unknown {
  let field = value;
  for (const key of keys) field = isStruct(field) ? field[key] : undefined;
  return field;
}

function isStruct(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !(Symbol.iterator in value);
}

/** A timestamp with no zone is written without one, so that `--timezone` applies to it. */
function timeWriter({ type, converted_type: legacy, logical_type: logical }: Element) {
  const iso = (ms: number) => new Date(ms).toJSON() ?? String(ms);
  if (legacy === "DATE" || logical?.type === "DATE")
    return (ms: number) => iso(ms).replace(/T.*/, "");
  if (logical?.type === "TIMESTAMP" && !logical.isAdjustedToUTC)
    return (ms: number) => iso(ms).replace("Z", "");
  const isInstant =
    logical?.type === "TIMESTAMP" || legacy?.startsWith("TIMESTAMP") || type === "INT96";
  return isInstant ? iso : undefined;
}

function fitsDouble(value: unknown): boolean {
  if (typeof value === "bigint") return Number.isSafeInteger(Number(value));
  return typeof value === "number" || value === null || value === undefined;
}

function toText(value: unknown): string {
  if (value instanceof Uint8Array) return Buffer.from(value).toString("hex");
  return Array.isArray(value) ? `[${value.join(", ")}]` : String(value);
}

/** Whether Parquet's own types say that a column holds instants or dates. */
export function holdsTimes(element: Element): boolean {
  return timeWriter(element) !== undefined;
}

const SAMPLE_ROWS = 1000;

/** The first rows of a file, for inference, and the leaf of each of their columns. */
export async function sampleParquet(reader: GeneralParquetReader, origin: string) {
  for await (const group of reader.groups({})) {
    const length = Math.min(group.length, SAMPLE_ROWS);
    if (length === 0) continue;
    const leaves = leavesOf(group, length);
    const columns = leaves.map((leaf) => columnOf(group, leaf, 0, length));
    const rows = Array.from({ length }, (_, row) =>
      columns.map((column) => String(cellAt(column, row) ?? "")),
    );
    const sample: Sample = {
      origin,
      names: leaves.map(({ name }) => name),
      naming: "header",
      rows,
    };
    return { sample, leaves };
  }
  return undefined;
}

export function cellAt(column: Column | undefined, row: number): Cell {
  if (column instanceof Float64Array) return Number.isNaN(column[row]) ? undefined : column[row];
  return column?.texts[column.codes[row]!]?.trim();
}
