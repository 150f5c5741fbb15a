// Infers how a text file is read as a table: as a job's output, as timed rows, or as plain rows.

import { WindrowError } from "@windrow/core/errors";
import { refuseUnreadableKind } from "../files/file-kind.js";
import { countRoles } from "../inference/column-names.js";
import { cellsAlone, hasUnit } from "../inference/find-header.js";
import { inferLayout } from "../inference/infer-layout.js";
import { isDatum, type Sample } from "../inference/sample.js";
import type { Delimited, DelimitedLayout } from "../records/layout.js";
import { isBlank } from "../syntax/delimited.js";
import { isObject, parseJson, startsLikeJson } from "../syntax/json.js";
import type { DocumentState } from "../syntax/json-document.js";
import {
  ENDS_WITH_VALUE,
  findJobOutput,
  isRemark,
  type KeyKind,
  startsWithPoint,
} from "../syntax/mrjob-pairs.js";
import type { Line } from "../text/lines.js";
import type { TextChunk } from "../text/text-chunk.js";
import {
  countLakeNames,
  inferPlainDelimited,
  isLiteral,
  MAX_TITLE_LINES,
  type SplitDialect,
} from "./plain-delimited.js";
import { type TableRequest, TIME_COLUMNS } from "./table.js";
import { mapPlainTable, mapTimedTable, NO_FLAGS, type TableMapping } from "./table-fields.js";

/** `hasRemarks`: there are comments above the header, so there may be more below it. */
type Rows = Pick<DelimitedLayout, "width" | "headings" | "hasHeader"> & { hasRemarks?: boolean };

export type TableLayout = TableMapping &
  (
    | ((Delimited | SplitDialect) & Rows)
    | { readonly syntax: "json" | "pairs" }
    | { readonly syntax: "job-output"; readonly keys: KeyKind }
  );

export interface InferredTable {
  readonly layout: TableLayout;
  readonly document?: DocumentState;
  readonly dataStart?: number;
}

const SAMPLE_LINES = 200;
/** Undefined if the text has only blank lines and comments so far. */
export function inferTable(
  text: TextChunk,
  start: number,
  origin: string,
  request: TableRequest,
): InferredTable | undefined {
  refuseUnreadableKind(text.bytes.subarray(start), origin);
  const lines = firstLines(text, start);
  const first = lines.find(({ raw }) => request.names || !isRemark(raw));
  if (!first) return undefined;
  const timed = () => inferTimed(text, start, origin, request);
  const isJson = request.isRaw
    ? startsLikeJson(first.raw)
    : /^\s*[[{]/.test(first.raw) && !startsWithPoint(first.raw) && !findJobOutput([first]);
  if (isJson) return inferJson(first, origin, timed, request);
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
  return found && fits(found.layout, lines.slice(lines.indexOf(first)), request)
    ? found
    : inferPlainDelimited(lines, origin, request);
}

/** Whether a stream's layout agrees with `--delimiter`, and does not skip a first line of names. */
function fits(layout: TableLayout, lines: readonly Line[], { delimiter }: TableRequest): boolean {
  const first = lines[0]!;
  if (layout.syntax !== "delimited")
    return !delimiter && (/[={]/.test(first.raw) || !/^\w+[,;\t]\w/.test(first.raw));
  if (delimiter && (layout.separator !== delimiter || isLiteral(delimiter))) return false;
  const rows = lines.map(({ raw }) => cellsAlone(raw, first.raw));
  if (!layout.hasHeader) return rows[0]!.some(isDatum);
  // Several full rows above the header are no titles: the header is itself a row of the table.
  const top = rows.findIndex((cells) => cells.join() === layout.names.join());
  const isFull = (cells: string[]) => cells.length === layout.width && !cells.includes("");
  return top < 2 || layout.width < 3 || !rows.slice(0, top).every(isFull) || rows[0]!.some(isDatum);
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
    // The row under the header is data, unless it has a unit for the time or the value.
    const units = (sample.units ?? []).map((unit) => unit.trim());
    const roles = [...mapping.columns.time, ...mapping.columns.value];
    const isRuling = units.every((unit) => /^[:=-]*$/.test(unit));
    if (!isRuling && !roles.some(({ index }) => hasUnit(units[index]!)))
      throw new WindrowError("The first row is data.");
    return { mapping: { ...mapping, isStrict: true }, warnings: [] };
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

/** Those that are not blank. The first may be cut short, as one long JSON document is. */
function firstLines(text: TextChunk, start: number): Line[] {
  const lines: Line[] = [];
  for (const line of text.lines(start, text.bytes.length)) {
    if (line.next > text.linesEnd && !(lines.length === 0 && /^\s*[[{]/.test(line.raw))) break;
    if (!isBlank(line.raw) && lines.push(line) === SAMPLE_LINES) break;
  }
  return lines;
}
