import { WindrowError } from "@windrow/core/errors";
import { truncate } from "@windrow/core/wording";
import { type ColumnRef, type Columns, columnsInUse, type DecimalMark } from "../records/layout.js";
import { decimalMarkOf, isMissingWord, parseNumber } from "../values/numbers.js";
import { isClock, splitWrittenTime } from "../values/written-times.js";

/** Some records of an origin, as a table of trimmed text, whatever their syntax. */
export interface Sample {
  /** The file, connection or topic, for messages. */
  readonly origin: string;
  /** `column 1` and so on, where the input names none. */
  readonly names: readonly string[];
  readonly naming: "header" | "keys" | "none";
  /** What rows under the header say of each column. */
  readonly units?: readonly string[];
  readonly rows: readonly (readonly string[])[];
}

/** The records seen make no readings. They may be junk, with readings still to come. */
export class LayoutMismatch extends WindrowError {
  /** `recordCount` is how many records agree in not fitting. */
  constructor(
    message: string,
    readonly recordCount: number,
  ) {
    super(message);
  }
}

const MAX_LISTED = 40;

/** A plain decimal or ISO time. Most cells are one, and an archive has a sample for each of its files. */
const USUAL_DATUM =
  /^(?:-?\d{1,15}(?:\.\d+)?|\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?Z?)?)$/;

export function columnAt({ names }: Sample, index: number): ColumnRef {
  return { name: names[index]!, index };
}

/** The column's cells, less those that are missing. */
export function cellsIn({ rows }: Sample, index: number): string[] {
  return rows.map((row) => row[index] ?? "").filter((cell) => !isMissingWord(cell));
}

/** Whether most cells of a column pass, and at least one. */
export function isMostly(sample: Sample, index: number, test: (cell: string) => boolean): boolean {
  const cells = cellsIn(sample, index);
  return 2 * cells.filter(test).length > cells.length;
}

export function isNumber(cell: string): boolean {
  return !Number.isNaN(parseNumber(cell));
}

export function isDate(cell: string): boolean {
  return !isNumber(cell) && splitWrittenTime(cell.replace(/\s+/g, " ")) !== undefined;
}

/** Whether a cell is data, as opposed to a word that could name a column. */
export function isDatum(cell: string): boolean {
  return (
    /[\d０-９]/.test(cell) &&
    (USUAL_DATUM.test(cell) || isClock(cell) || isNumber(cell) || isDate(cell))
  );
}

/** An error about columns, which lists them all. Without a header, the lines may be junk. */
export function columnError(sample: Sample, problem: string, remedy: string): WindrowError {
  const { origin, names, naming, rows } = sample;
  const listing =
    naming === "none"
      ? `it has no header, and begins ${listOf(rows[0] ?? [])}`
      : `its columns are ${listOf(names.filter((name) => name !== ""))}`;
  const message = `In ${origin}, ${problem} (${listing}); ${remedy}.`;
  return naming === "header" ? new WindrowError(message) : new LayoutMismatch(message, rows.length);
}

export function listOf(texts: readonly string[]): string {
  const more = texts.length > MAX_LISTED ? ` and ${texts.length - MAX_LISTED} more` : "";
  return texts.slice(0, MAX_LISTED).map(printable).join(", ") + more;
}

/** Short, and without the control characters that a terminal would obey. */
export function printable(text: string): string {
  return truncate(text, 60).replace(/\p{Cc}/gu, (control) => JSON.stringify(control).slice(1, -1));
}

/** How to name a column after a flag, in a shell. */
export function flagValue({ naming }: Sample, { name, index }: ColumnRef): string {
  if (naming === "none" || name === "") return String(index + 1);
  return /^[\w.]+$/.test(name) ? name : `"${printable(name)}"`;
}

/** The error for several columns that could each be `what`. */
export function undecided(
  sample: Sample,
  what: string,
  flag: string,
  indices: readonly number[],
): Error {
  const names = indices.map((index) => sample.names[index]!);
  const example =
    names[0] === names[1] ? indices[0]! + 1 : flagValue(sample, columnAt(sample, indices[0]!));
  return columnError(
    sample,
    `${what} could be any of ${listOf(names)}`,
    `choose one, as in ${flag} ${example}`,
  );
}

export function unusedColumns({ names }: Sample, columns: Columns): number[] {
  const used = columnsInUse(columns).map(({ index }) => index);
  return [...names.keys()].filter((index) => !used.includes(index));
}

/** The decimal mark that a column's cells show, if they show exactly one. */
export function decimalMarkIn(sample: Sample, index: number): DecimalMark | undefined {
  const marks = new Set(cellsIn(sample, index).map(decimalMarkOf));
  marks.delete(undefined);
  return marks.size === 1 ? [...marks][0] : undefined;
}
