// Delimited text that holds no readings, so that no time or value shows where its rows begin.

import { isDatum, isNumber } from "../inference/sample.js";
import type { Delimited, Separator } from "../records/layout.js";
import { cellOf, recordFrom, splitFields } from "../syntax/delimited.js";
import { isRemark } from "../syntax/mrjob-pairs.js";
import type { Line, RawText } from "../text/lines.js";
import type { TableRequest } from "./table.js";
import { lakeNameOf, mapPlainTable } from "./table-fields.js";

/** How far down the rows may start, under titles and comments. */
export const MAX_TITLE_LINES = 30;
/** Where two explain a text equally, the earlier is taken, since a comma may be a decimal mark. */
const SEPARATORS = ["\t", ";", "|", ","] as const;

/** Text whose quoting is not RFC 4180's. Each line is one row. */
export interface SplitDialect {
  readonly syntax: "split";
  readonly delimiter: string;
  /** Within it, a backslash escapes a character. Without it, quotes are ordinary characters. */
  readonly quote?: '"' | "'";
}

type Dialect = SplitDialect | Omit<Delimited, "width">;

export function inferPlainDelimited(all: readonly Line[], origin: string, request: TableRequest) {
  const lines = request.names
    ? all
    : all.filter(({ raw }) => !isRemark(raw) && !/^sep=.$/.test(raw));
  const delimiter = request.delimiter ?? likeliestSeparator(lines);
  const dialect = dialectOf(lines, delimiter, request);
  const records = dialect.syntax === "split" ? lines : recordsOf(lines, dialect.separator);
  const cellsOf = (raw: RawText) => splitCells(raw, dialect)?.map(cellOf) ?? [];
  const rows = records.map(({ raw }) => cellsOf(raw));
  const top = request.names ? 0 : topRowOf(rows, request);
  const [first = [], second = []] = rows.slice(top);
  const { start = all.at(-1)!.next, next = start } = records[top] ?? {};

  // NumPy writes its header as a comment.
  const above = all.find((line) => line.next === start && isRemark(line.raw));
  const commented = cellsOf(above?.raw.replace(/^[\s#/]+/, "") ?? "");
  const isFirstHeader = !request.names && isHeader(first, second);
  const isAboveHeader = above && commented.length === first.length && isHeader(commented, first);
  const header = isFirstHeader ? first : first.length > 1 && isAboveHeader ? commented : undefined;
  const names = header ?? first.map((_, index) => request.names?.[index] ?? `column${index}`);

  const data = rows.slice(top + Number(isFirstHeader));
  const sample = { origin, names, naming: "header", units: [], rows: data } as const;
  const hasRemarks = !request.names && all.some((line) => line.start < start && isRemark(line.raw));
  const shape = { width: names.length, hasHeader: header !== undefined, headings: [], hasRemarks };
  const layout = { ...mapPlainTable(sample, delimiter !== ","), ...dialect, ...shape };
  // A lone header stays in the text, where it is skipped, so that the caller learns the columns.
  return { layout, dataStart: isFirstHeader && (data.length > 0 || !request.isRaw) ? next : start };
}

export function splitCells(raw: RawText, dialect: Dialect): RawText[] | undefined {
  if (dialect.syntax === "delimited") return splitFields(raw, dialect.separator);
  const { delimiter, quote: q } = dialect;
  if (!q) return raw.split(Buffer.from(delimiter).toString("latin1"));
  const quoted = String.raw`${q}((?:[^${q}\\]|\\.|${q}${q})*)${q}(?![^${delimiter}])`;
  const fields = new RegExp(`[${delimiter}](?:${quoted}|([^${delimiter}]*))`, "g");
  const escapes = new RegExp(String.raw`[\\${q}]([\\${q}])`, "g");
  const matches = (delimiter + raw).matchAll(fields);
  return Array.from(matches, ([, inner, bare]) => bare ?? inner!.replace(escapes, "$1"));
}

export function isLiteral(delimiter: string | undefined): boolean {
  return delimiter !== undefined && delimiter !== "," && delimiter !== ";";
}

export function countLakeNames(cells: readonly string[]): number {
  return cells.some(isNumber) ? 0 : cells.filter(lakeNameOf).length;
}

function dialectOf(lines: readonly Line[], delimiter: string, request: TableRequest): Dialect {
  const split = { syntax: "split", delimiter } as const;
  if (isLiteral(request.delimiter)) return split;
  const separator = delimiter as Separator;
  const usual = { syntax: "delimited", separator, isStrict: true } as const;
  if (!request.isRaw) return usual;
  const text = lines.map(({ raw }) => raw).join("\n");
  const singleQuoted = new RegExp(`(^|[${delimiter}])'[^'\\n]*'([${delimiter}]|$)`, "m");
  if (!text.includes('"') && singleQuoted.test(text)) return { ...split, quote: "'" };
  if (new RegExp(String.raw`\\"[^"${delimiter}\n]`).test(text)) return { ...split, quote: '"' };
  const isUnclosed = recordsOf(lines, separator).some(({ raw }) => !splitFields(raw, separator));
  return isUnclosed && delimiter === "\t" ? split : usual;
}

/** Joins the lines of each quoted field. */
function recordsOf(lines: readonly Line[], separator: Separator): Line[] {
  const records: Line[] = [];
  for (let at = 0; at < lines.length; ) {
    const record = recordFrom(lines[at]!, () => lines.slice(at + 1), { separator, isStrict: true });
    records.push(record ?? lines[at]!);
    at += record?.lineCount ?? 1;
  }
  return records;
}

/** A date may name a column of numbers. */
function isHeader(cells: readonly string[], below: readonly string[]): boolean {
  return !cells.some((cell, at) => isNumber(cell) || (isDatum(cell) && !isNumber(below[at] ?? "")));
}

/** The row with a lake's names, or the first of the table proper, under any titles. */
function topRowOf(rows: readonly (readonly string[])[], { isRaw }: TableRequest): number {
  const widths = rows.map((cells) => cells.length).filter(Boolean);
  const width =
    widths[0]! > 1 && widths[0] === (widths[1] ?? widths[0]) ? widths[0]! : commonest(widths);
  const isCaption = (at: number) =>
    width > 2 && rows[at]!.filter(Boolean).length <= 1 && !rows[at + 1]?.some(isNumber);
  const proper = rows.findIndex((cells, at) => cells.length === width && !isCaption(at));
  const areFull = width > 2 && rows.slice(0, 2).every((it) => it.filter(Boolean).length === width);
  const isUntitled = proper === 0 && (isRaw || (areFull && countLakeNames(rows[1] ?? []) < 2));
  const titled = isUntitled ? [] : rows.slice(0, MAX_TITLE_LINES);
  const named = [3, 2].map((least) => titled.findIndex((cells) => countLakeNames(cells) >= least));
  return [...named, proper].find((index) => index >= 0) ?? 0;
}

/** The one that cuts the most records into the same number of cells, if a third of them agree. */
function likeliestSeparator(lines: readonly Line[]): Separator {
  const counts = SEPARATORS.map((separator) => {
    const all = recordsOf(lines, separator).map(
      ({ raw }) => splitFields(raw, separator)?.length ?? 1,
    );
    const width = commonest(all.filter((it) => it > 1));
    const count = all.filter((it) => it === width).length;
    return all[0] === width || 3 * count > all.length ? count : 0;
  });
  return Math.max(...counts) === 0 ? "," : SEPARATORS[counts.indexOf(Math.max(...counts))]!;
}

/** The first of several that are as common. */
function commonest(numbers: readonly number[]): number {
  const counts = new Map<number, number>();
  for (const number of numbers) counts.set(number, (counts.get(number) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0] ?? 0;
}
