import type { Json } from "@windrow/core/json";
import type { SqlResult } from "./database.js";

export const RESULT_FORMATS = { table: asTable, csv: asCsv, json: asJsonLines };
export type ResultFormat = keyof typeof RESULT_FORMATS;

/** Columns are as wide as the first chunk needs, so that a long result starts at once. */
function* asTable({ columns, chunks }: SqlResult): Iterable<string> {
  let layOut: ((cells: readonly string[]) => string) | undefined;
  for (const rows of chunks) {
    if (!layOut) {
      layOut = tableLayout(columns, rows);
      yield layOut(columns.map(tableCell));
    }
    yield rows.map((row) => layOut!(row.map(tableCell))).join("");
  }
  if (!layOut) yield tableLayout(columns, [])(columns.map(tableCell));
}

function tableLayout(columns: readonly string[], rows: readonly Json[][]) {
  const pads = columns.map((name, at) => {
    const values = rows.map((row) => row[at]!);
    const width = Math.max(...[name, ...values].map((value) => tableCell(value).length));
    const isNumeric = values.some((value) => typeof value === "number");
    return (cell: string) => (isNumeric ? cell.padStart(width) : cell.padEnd(width));
  });
  return (cells: readonly string[]) => {
    const padded = cells.map((cell, at) => pads[at]!(cell));
    return `${padded.join("  ").trimEnd()}\n`;
  };
}

/** Control characters are spelled out, or data could move the terminal's cursor. */
function tableCell(value: Json): string {
  const spelled = (character: string) =>
    `\\x${character.charCodeAt(0).toString(16).padStart(2, "0")}`;
  return value === null ? "NULL" : textOf(value).replaceAll(/\p{Cc}/gu, spelled);
}

function* asCsv({ columns, chunks }: SqlResult): Iterable<string> {
  const line = (row: readonly Json[]) => `${row.map(csvField).join(",")}\n`;
  yield line(columns);
  for (const rows of chunks) yield rows.map(line).join("");
}

/** Text that a spreadsheet would run as a formula gets an apostrophe, which marks it as text. */
function csvField(value: Json): string {
  if (value === null) return "";
  if (typeof value === "number") return String(value);
  const text = textOf(value);
  const isFormula = /^\s*[=+\-@]|^[\t\r]/.test(text) && Number.isNaN(Number(text));
  const safe = isFormula ? `'${text}` : text;
  return /[",;\t\r\n]|^$/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

function* asJsonLines({ columns, chunks }: SqlResult): Iterable<string> {
  const labels = columns.map((name) => `${JSON.stringify(name)}:`);
  const line = (row: Json[]) => `{${row.map((value, at) => labels[at] + JSON.stringify(value))}}\n`;
  for (const rows of chunks) yield rows.map(line).join("");
}

function textOf(value: Json): string {
  return typeof value === "object" ? JSON.stringify(value) : String(value);
}
