import { countOf } from "@windrow/core/wording";
import { isDecimal, NUMBER_COLUMNS, TIME_COLUMNS } from "./column-coder.js";
import { type Dialect, DOS_END_OF_FILE, endOfLine, excerpt, QUOTE } from "./dialect.js";
import type { PartRecord } from "./table.js";

export interface Header {
  readonly names: readonly string[];
  readonly separator: string;
  /** How many of its names are those of a lake's columns. */
  readonly lakeNameCount: number;
}

const SEPARATORS = [",", ";", "\t", "|"];
const LAKE_NAMES = [...TIME_COLUMNS, "sensor", ...NUMBER_COLUMNS];
const MINUS_SIGN = "\u2212";
const DECIMAL_COMMA = /^[+-]?\d*,\d+(?:e[+-]?\d+)?$/i;
const SUMMARY_LABEL = /^(?:grand |sub)?totals?:?$/i;
const THOUSANDS_COMMA = /^[+-]?[1-9]\d{0,2},\d{3}$/;

/** Reads a line as column names. Undefined if it has a number, or only one cell. */
export function parseHeader(line: string): Header | undefined {
  const separator = SEPARATORS.reduce((best, next) =>
    splitCells(line, next).length > splitCells(line, best).length ? next : best,
  );
  const names = splitCells(line, separator).map(toColumnName);
  if (names.length < 2 || names.some(isDecimal)) return undefined;
  const lakeNameCount = names.filter((name) => LAKE_NAMES.includes(name)).length;
  return { names, separator, lakeNameCount };
}

/** Rows under a header, as a database or a spreadsheet exports them. */
export function csvRows({ names, separator }: Header, headerBytes: number): Dialect {
  const namedCount = names.findLastIndex((name) => name !== "") + 1;
  return {
    isLineByLine: false,
    headerBytes,
    endOfRow: endOfQuotedLine,
    parse(text) {
      const cells = splitCells(text, separator);
      const filledCount = cells.findLastIndex((cell) => cell && cell !== DOS_END_OF_FILE) + 1;
      if (filledCount === 0 || (text.startsWith("#") && filledCount < namedCount)) return undefined;
      if (cells.length < namedCount || filledCount > names.length) {
        const counts = `${countOf(cells.length, "cell")} and the header ${namedCount}`;
        throw new Error(`${excerpt(text.trim())} has ${counts}`);
      }
      if (SUMMARY_LABEL.test(cells[0]!)) {
        throw new Error(`${excerpt(text.trim())} looks like a spreadsheet's total, not a row`);
      }
      const isHeaderAgain = names.every((name, at) => name === toColumnName(cells[at] ?? ""));
      return isHeaderAgain ? undefined : toRecord(names, cells, separator);
    },
  };
}

/** Cells without their quotes, or the spaces around them. */
function splitCells(line: string, separator: string): string[] {
  if (!line.includes('"')) return line.split(separator).map((cell) => cell.trim());
  const cells: string[] = [];
  let isOpen = false;
  for (const piece of line.split(separator)) {
    const cell: string = isOpen ? cells.pop() + separator + piece : piece;
    isOpen = cell.trimStart().startsWith('"') && cell.split('"').length % 2 === 0;
    cells.push(cell);
  }
  return cells.map((cell) => unquote(cell.trim()));
}

/** A number if it is one. `1,234` could be two numbers, so it stays text except among semicolons. */
export function parseCell(cell: string, separator: string): number | string {
  const text = cell.replace(MINUS_SIGN, "-");
  if (isDecimal(text)) return Number(text);
  const hasDecimalComma =
    DECIMAL_COMMA.test(text) && (separator === ";" || !THOUSANDS_COMMA.test(text));
  return hasDecimalComma ? Number(text.replace(",", ".")) : cell;
}

/** A lake's column is known in any case, as `Window Start` is. */
function toColumnName(cell: string): string {
  const lakeName = cell.toLowerCase().replace(/[\s-]/, "_");
  return LAKE_NAMES.includes(lakeName) ? lakeName : cell;
}

function toRecord(names: readonly string[], cells: string[], separator: string): PartRecord {
  const record: PartRecord = {};
  for (const [index, name] of names.entries()) {
    const cell = cells[index];
    if (name && cell) record[name] = name === "sensor" ? cell : parseCell(cell, separator);
  }
  return record;
}

export function unquote(cell: string): string {
  const isQuoted = cell.length > 1 && cell.startsWith('"') && cell.endsWith('"');
  return isQuoted ? cell.slice(1, -1).replaceAll('""', '"') : cell;
}

/** A line ending inside quotes does not end a row. */
function endOfQuotedLine(bytes: Buffer, start: number): number {
  let isInQuotes = false;
  for (let at = start; ; ) {
    const end = endOfLine(bytes, at);
    for (; at < end; at++) if (bytes[at] === QUOTE) isInQuotes = !isInQuotes;
    if (end < 0 || !isInQuotes) return end;
  }
}
