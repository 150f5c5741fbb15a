import { type ReadingSettings, timeStyleUnder } from "../readings/reading-settings.js";
import type { ColumnMapping } from "../records/layout.js";
import { fingerprintOf, isBlank, isComment } from "../syntax/delimited.js";
import type { Line, RawText } from "../text/lines.js";
import { isMissingWord } from "../values/numbers.js";
import { timeReader } from "../values/times.js";
import { countRoles } from "./column-names.js";
import { cellsAlone, type HeaderScore, isHeaderLine } from "./find-header.js";
import { findTables, type Table, USUAL_WIDTH } from "./find-table.js";
import { type InferredSchema, inferSchema } from "./infer-schema.js";
import {
  firstToFit,
  type InferenceContext,
  type InferredLayout,
  type LoneHeader,
} from "./inferred-layout.js";
import { isDate, isDatum, isNumber, LayoutMismatch, printable, type Sample } from "./sample.js";

/** Enough of the title lines above a header to know them if they come again. */
const REMEMBERED_PREAMBLE_LINES = 4;

/** A block of so few lines that makes no readings is a table of metadata. */
const MAX_METADATA_LINES = 12;

export function inferDelimited(
  lines: readonly Line[],
  inference: InferenceContext,
): InferredLayout | LoneHeader {
  const scoreOf: HeaderScore = (names) => countRoles(names, inference.settings);
  const block = firstBlock(lines, scoreOf);
  try {
    return inferFromBlock(block, inference, scoreOf);
  } catch (error) {
    if (block === lines || block.length > MAX_METADATA_LINES) throw error;
    const rest = inferDelimited(lines.slice(block.length), inference);
    if ("layout" in rest) return rest;
    throw error;
  }
}

/** The lines up to a second header that differs from the first, as where files were joined. */
function firstBlock(lines: readonly Line[], scoreOf: HeaderScore): readonly Line[] {
  let header: RawText | undefined;
  let hasData = false;
  for (const [index, { raw }] of lines.entries()) {
    if (!isHeaderLine(raw, scoreOf)) {
      hasData ||=
        !isComment(raw) && cellsAlone(raw, header).filter(isDatum).length >= (header ? 2 : 4);
    } else if (!hasData) {
      header = raw;
    } else if (header === undefined || fingerprintOf(raw) !== fingerprintOf(header)) {
      return lines.slice(0, index);
    }
  }
  return lines;
}

function inferFromBlock(
  lines: readonly Line[],
  inference: InferenceContext,
  scoreOf: HeaderScore,
): InferredLayout | LoneHeader {
  const { origin, isComplete, isMessages } = inference;
  const [table] = findTables(lines, scoreOf);
  if (!table) throw noReadings(origin);
  if (!table.header) return readBare(table, inference);
  const headings = [table.header, ...table.unitRows];
  const below = lines.filter(({ next }) => next > headings.at(-1)!.next);
  if (below.every(({ raw }) => isBlank(raw) || isComment(raw))) {
    return { header: headings.map(({ raw }) => raw) };
  }
  if (table.rows.length === 0 && !isComplete) {
    throw new LayoutMismatch(`In ${origin}, no line under the header is a reading.`, 0);
  }
  const score = scoreOf(table.names!);
  // Any message may be malformed, and a header with one row may be only metadata.
  if (isMessages && score < 2) {
    return firstToFit([
      () => readHeaded(table, inference, false),
      () => readBare({ ...table, header: undefined }, inference),
    ]);
  }
  return readHeaded(
    table,
    inference,
    score > 0 && (isComplete || isMessages || table.rows.length > 1),
  );
}

function readHeaded(
  table: Table,
  { origin, settings, mapColumns = inferSchema }: InferenceContext,
  isSure: boolean,
): InferredLayout {
  const { header, names = [], unitRows, preamble } = table;
  const sample: Sample = {
    origin,
    names,
    naming: isSure ? "header" : "keys",
    units: names.map((_name, index) => unitRows.map(({ cells }) => cells[index]).join(" ")),
    rows: table.rows.map(({ cells }) => cells),
  };
  const titles = preamble.filter((row) => !row.isComment).slice(-REMEMBERED_PREAMBLE_LINES);
  const headings = [...titles, header!, ...unitRows];
  const inferred = inferredLayoutOf(
    table,
    mapColumns(sample, settings, table.separator !== ","),
    headings,
  );
  return { ...inferred, dataStart: headings.at(-1)!.next };
}

/** Lines with no header count as readings only if at least one parses as a reading. */
function readBare(
  table: Table,
  { origin, settings, isComplete, mapColumns = inferSchema }: InferenceContext,
): InferredLayout {
  const { width, separator } = table;
  const minData = Math.min(2, width - 1);
  const rows = table.rows
    .filter((row) => row.cells.length === width && row.dataCount >= minData)
    .map(({ cells }) => cells);
  if (rows.length === 0) throw noReadings(origin);
  const hasIdleEnd = width > USUAL_WIDTH && rows.every((row) => row.at(-1) === "");
  const names = Array.from(
    { length: hasIdleEnd ? width - 1 : width },
    (_name, index) => `column ${index + 1}`,
  );
  const sample: Sample = { origin, names, naming: "none", rows };
  const schema = mapColumns(sample, settings, separator !== ",");
  const mayBeTail = !isComplete && rows.length === 1;
  const faults = rows.map(faultFinder(schema.mapping, settings, mayBeTail));
  if (faults.includes(undefined)) return inferredLayoutOf(table, schema, []);
  throw new LayoutMismatch(`In ${origin}, ${faults[0]}.`, 0);
}

/** A feed's first line may be the tail of one, so it is `time,value` only if its time is real. */
function faultFinder(
  { columns, time }: ColumnMapping,
  settings: ReadingSettings,
  mayBeTail: boolean,
) {
  const readTime = timeReader(timeStyleUnder(settings, time), undefined);
  const isWary = mayBeTail && columns.position.length === 0 && !columns.sensor;
  const isTime = (text: string) =>
    !Number.isNaN(readTime(text)) && (!isWary || isDate(text) || +text >= 1e9);
  const isValue = (text: string) => isNumber(text) || isMissingWord(text);
  return (row: readonly string[]): string | undefined => {
    const text = columns.time.map(({ index }) => row[index]).join(" ");
    if (columns.time.length > 0 && !isTime(text)) {
      const remedy = "add --time-format, or --time arrival";
      return `${columns.time[0]!.name} is "${printable(text)}", which is not a time; ${remedy}`;
    }
    const bad = [...columns.position, ...columns.value].find(({ index }) => !isValue(row[index]!));
    return bad && `${bad.name} is "${printable(row[bad.index]!)}", which is not a number`;
  };
}

function noReadings(origin: string): LayoutMismatch {
  return new LayoutMismatch(
    `In ${origin}, no line looks like a reading, such as 1494282000,505,173,12.3.`,
    0,
  );
}

function inferredLayoutOf(
  table: Table,
  { mapping, ...caveats }: InferredSchema,
  headings: readonly Line[],
): InferredLayout {
  const { separator, width, header } = table;
  const fingerprints = headings.map(({ raw }) => fingerprintOf(raw));
  const layout = {
    syntax: "delimited",
    separator,
    width,
    headings: fingerprints,
    hasHeader: header !== undefined,
    ...mapping,
  } as const;
  return { layout, ...caveats };
}
