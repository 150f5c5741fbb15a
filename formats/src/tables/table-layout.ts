// Infers how a text file is read as a table: as a job's output, as timed rows, or as plain rows.

import { WindrowError } from "@windrow/core/errors";
import { refuseUnreadableKind } from "../files/file-kind.js";
import { countRoles } from "../inference/column-names.js";
import { cellsAlone } from "../inference/find-header.js";
import { inferLayout } from "../inference/infer-layout.js";
import { isDatum, isNumber, type Sample } from "../inference/sample.js";
import type { DelimitedLayout, Separator } from "../records/layout.js";
import { cellOf, isBlank, splitFields } from "../syntax/delimited.js";
import {
  ENDS_WITH_VALUE,
  findJobOutput,
  isRemark,
  type KeyKind,
  startsWithPoint,
} from "../syntax/job-output.js";
import { isObject, parseJson } from "../syntax/json.js";
import type { DocumentState } from "../syntax/json-document.js";
import type { Line, RawText } from "../text/lines.js";
import type { TextChunk } from "../text/text-chunk.js";
import { type ReadOptions, TIME_COLUMNS } from "./table.js";
import {
  lakeNameOf,
  mapPlainTable,
  mapTimedTable,
  NO_FLAGS,
  type TableMapping,
} from "./table-fields.js";

export type TableLayout = TableMapping &
  (
    | Pick<DelimitedLayout, "syntax" | "separator" | "width" | "headings" | "hasHeader">
    /** Cut at each `delimiter`, with quotes as ordinary characters. */
    | {
        readonly syntax: "split";
        readonly delimiter: string;
        readonly width: number;
        readonly hasHeader: boolean;
      }
    | { readonly syntax: "json" | "pairs" }
    | { readonly syntax: "job-output"; readonly keys: KeyKind }
  );

export interface TableRequest extends ReadOptions {
  /** The cells are wanted as they are written, so no file is taken for a job's output. */
  readonly isRaw?: boolean;
  readonly delimiter?: string;
  /** The text has no header, and these are its columns. */
  readonly names?: readonly string[];
}

export interface InferredTable {
  readonly layout: TableLayout;
  readonly document?: DocumentState;
  readonly dataStart?: number;
}

/** How far down the rows may start, under titles and comments. */
const MAX_TITLE_LINES = 30;
const SAMPLE_LINES = 200;
/** Where two explain a text equally, the earlier is taken, since a comma may be a decimal mark. */
const SEPARATORS = ["\t", ";", "|", ","] as const;

/** Undefined if the text has only blank lines and comments so far. */
export function inferTable(
  text: TextChunk,
  start: number,
  origin: string,
  request: TableRequest,
): InferredTable | undefined {
  refuseUnreadableKind(text.bytes.subarray(start), origin);
  const lines = firstLines(text, start);
  const first = lines.find(({ raw }) => !isRemark(raw));
  if (!first) return undefined;
  const timed = () => inferTimed(text, start, origin, request);
  if (/^\s*[[{]/.test(first.raw) && !startsWithPoint(first.raw) && !findJobOutput([first])) {
    return inferJson(first, origin, timed, request);
  }
  const titled = lines.slice(0, MAX_TITLE_LINES);
  const output =
    request.isRaw || titled.some(isHeaderAmong(titled))
      ? undefined
      : findJobOutput(lines.slice(0, Math.max(MAX_TITLE_LINES, lines.indexOf(first) + 1)));
  if (output) {
    const mapping = mapPlainTable({ origin, names: [], naming: "keys", rows: [] }, false);
    return {
      layout: { ...mapping, syntax: "job-output", keys: output.keys },
      dataStart: output.dataStart,
    };
  }
  const found = request.names ? undefined : timed();
  const fits =
    !request.delimiter ||
    (found?.layout.syntax === "delimited" &&
      found.layout.separator === request.delimiter &&
      !isLiteral(request.delimiter));
  // Above rows with no header, a line of words is a header that does not fit them.
  const lacksHeader = found?.layout.syntax === "delimited" && !found.layout.hasHeader;
  return found && fits && !(lacksHeader && !cellsAlone(first.raw).some(isDatum))
    ? found
    : inferPlainDelimited(lines, origin, request);
}

/** A stream's inference, with a mapping that asks for no more than a time. */
function inferTimed(
  text: TextChunk,
  start: number,
  origin: string,
  request: TableRequest,
): InferredTable | undefined {
  const mapColumns = (sample: Sample, _settings: unknown, mayUseCommas: boolean) => {
    const mapping = mapTimedTable(sample, request, mayUseCommas);
    // Words in a row with no time and no value are a row of data, not of units.
    const units = [...mapping.columns.time, ...mapping.columns.value].map(({ index }) =>
      sample.units?.[index]?.trim(),
    );
    if (sample.units?.join("").trim() && !units.some(Boolean)) throw new WindrowError("no units");
    return { mapping, warnings: [] };
  };
  try {
    const context = { origin, settings: NO_FLAGS, isComplete: text.isFinal, isMessages: false };
    const inferred = inferLayout(text, start, [], { ...context, mapColumns });
    return "layout" in inferred ? (inferred as unknown as InferredTable) : undefined;
  } catch (error) {
    if (error instanceof WindrowError) return undefined;
    throw error;
  }
}

/** The rows are the outermost objects, unless the columns that are wanted lie in an inner array. */
function inferJson(
  first: Line,
  origin: string,
  inferTimedRows: () => InferredTable | undefined,
  { columns }: TableRequest,
): InferredTable {
  const record = parseJson(first.raw);
  const document = isObject(record) ? undefined : { isAmongRecords: true };
  const isLakePart = isObject(record) && ("window_start" in record || "word" in record);
  const timed = isLakePart ? undefined : inferTimedRows();
  if (timed?.layout.syntax === "json") {
    if (timed.document?.key === undefined)
      return { layout: timed.layout, document, dataStart: first.start };
    if (timed.layout.fields.some(({ name }) => columns?.includes(name))) return timed;
  }
  const cells = TIME_COLUMNS.map((name) => (isObject(record) ? String(record[name] ?? "") : ""));
  const mapping = mapPlainTable(
    { origin, names: TIME_COLUMNS, naming: "keys", rows: [cells] },
    false,
  );
  return { layout: { ...mapping, syntax: "json" }, document, dataStart: first.start };
}

function inferPlainDelimited(
  all: readonly Line[],
  origin: string,
  request: TableRequest,
): InferredTable {
  const lines = all.filter(({ raw }) => !isRemark(raw) && !/^sep=.$/.test(raw));
  const { delimiter = likeliestSeparator(lines) } = request;
  const structure = isLiteral(request.delimiter)
    ? ({ syntax: "split", delimiter } as const)
    : ({ syntax: "delimited", separator: delimiter as Separator, headings: [] } as const);
  const rows = lines.map(({ raw }) => splitCells(raw, structure)?.map(cellOf) ?? []);
  const top = request.names ? 0 : topRowOf(rows);
  const header = rows[top] ?? [];
  const hasHeader = !request.names && !header.some(isDatum);
  const names = hasHeader
    ? header
    : header.map((_, index) => request.names?.[index] ?? `column${index}`);
  const sample = {
    origin,
    names,
    naming: "header",
    units: [],
    rows: rows.slice(top + Number(hasHeader)),
  } as const;
  const layout = {
    ...mapPlainTable(sample, delimiter !== ","),
    ...structure,
    width: names.length,
    hasHeader,
  };
  return {
    layout,
    dataStart: (hasHeader ? lines[top]?.next : lines[top]?.start) ?? all.at(-1)!.next,
  };
}

export function splitCells(
  raw: RawText,
  layout: { syntax: "split"; delimiter: string } | { syntax: "delimited"; separator: Separator },
): RawText[] | undefined {
  if (layout.syntax === "delimited") return splitFields(raw, layout.separator);
  return raw.split(Buffer.from(layout.delimiter).toString("latin1"));
}

function isLiteral(delimiter: string | undefined): boolean {
  return delimiter !== undefined && delimiter !== "," && delimiter !== ";";
}

/** The row with a lake's names, or the first of the table proper, under any titles. */
function topRowOf(rows: readonly (readonly string[])[]): number {
  const named = [3, 2].map((least) =>
    rows.slice(0, MAX_TITLE_LINES).findIndex((cells) => countLakeNames(cells) >= least),
  );
  const widths = rows.map((cells) => cells.length);
  const width =
    widths[0]! > 1 && widths[0] === (widths[1] ?? widths[0]) ? widths[0]! : commonest(widths);
  const isCaption = (cells: readonly string[]) => width > 2 && cells.filter(Boolean).length <= 1;
  return [...named, rows.findIndex((cells) => cells.length === width && !isCaption(cells)), 0].find(
    (index) => index >= 0,
  )!;
}

/** Two lake names could be a job's key and value, so they are no header below another pair. */
function isHeaderAmong(lines: readonly Line[]): (line: Line, index: number) => boolean {
  const firstPair = lines.findIndex(({ raw }) => ENDS_WITH_VALUE.test(raw));
  return ({ raw }, index) => {
    const cells = cellsAlone(raw);
    const count = Math.max(
      countLakeNames(cells),
      cells.some(isDatum) ? 0 : Math.min(2, countRoles(cells, NO_FLAGS)),
    );
    return count >= (firstPair >= 0 && index >= firstPair ? 3 : 2);
  };
}

function countLakeNames(cells: readonly string[]): number {
  return cells.some(isNumber) ? 0 : cells.filter(lakeNameOf).length;
}

/** The one that cuts the most lines into the same number of cells. */
function likeliestSeparator(lines: readonly Line[]): Separator {
  const counts = SEPARATORS.map((separator) => {
    const widths = lines
      .map(({ raw }) => splitFields(raw, separator)?.length ?? 1)
      .filter((width) => width > 1);
    const width = commonest(widths);
    return widths.filter((other) => other === width).length;
  });
  return Math.max(...counts) === 0 ? "," : SEPARATORS[counts.indexOf(Math.max(...counts))]!;
}

/** The first of several that are as common. */
function commonest(numbers: readonly number[]): number {
  const counts = new Map<number, number>();
  for (const number of numbers) counts.set(number, (counts.get(number) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0] ?? 0;
}

/** Those that are not blank. The first may be cut short, as one long JSON document is. */
function firstLines(text: TextChunk, start: number): Line[] {
  const lines: Line[] = [];
  for (const line of text.lines(start, text.bytes.length)) {
    if (line.next > text.linesEnd && !(lines.length === 0 && /^\s*[[{]/.test(line.raw))) break;
    if (!isBlank(line.raw) && lines.push(line) === SAMPLE_LINES) break;
  }
  return lines;
}
