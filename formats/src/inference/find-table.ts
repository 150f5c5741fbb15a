// Finds the table within lines of delimited text: its separator, its header, and its first row.

import type { Separator } from "../records/layout.js";
import { cellOf, isBlank, isComment, recordFrom, splitFields } from "../syntax/delimited.js";
import type { Line } from "../text/lines.js";
import { findHeader, type HeaderScore, isUnitRow, type Row } from "./find-header.js";
import { isDatum, isNumber } from "./sample.js";

export interface Table {
  readonly separator: Separator;
  readonly width: number;
  readonly header?: Row;
  /** One for each of `width` columns, where there is a header. */
  readonly names?: readonly string[];
  /** The rows between the header and the data. */
  readonly unitRows: readonly Row[];
  /** The rows above the header. */
  readonly preamble: readonly Row[];
  readonly rows: readonly Row[];
}

const SEPARATORS: readonly Separator[] = [",", ";", "\t", "|", " "];

/** `time,x,y,value`. */
export const USUAL_WIDTH = 4;

/** Words are parted by spaces too, so spaces must explain more than another separator would. */
const SPACE_HANDICAP = 0.6;

/** The ways to see `lines` as a table, the likeliest first. */
export function findTables(lines: readonly Line[], scoreOf: HeaderScore): Table[] {
  const filled = lines.filter(({ raw }) => !isBlank(raw));
  const present = SEPARATORS.filter(
    (mark) => mark === "," || filled.some(({ raw }) => raw.includes(mark)),
  );
  return present
    .map((separator) => {
      const rows = rowsOf(filled, separator);
      const { width, weight } = commonestWidth(rows);
      const table = tableOf(rows, separator, width, scoreOf);
      const handicap =
        (separator === " " ? SPACE_HANDICAP : 1) * (width === 1 ? SPACE_HANDICAP : 1);
      const score = table.names ? scoreOf(table.names) : 0;
      return { table, rank: (weight + score) * handicap * (score >= 2 ? 3 : 1) };
    })
    .filter(({ table, rank }) => rank > 0 && !isProse(table, filled))
    .sort((a, b) => b.rank - a.rank)
    .map(({ table }) => table);
}

function rowsOf(lines: readonly Line[], separator: Separator): Row[] {
  const rows: Row[] = [];
  for (let index = 0; index < lines.length; ) {
    const line = lines[index]!;
    const following = () => lines.slice(index + 1, index + 20);
    const commented = isComment(line.raw);
    const record = commented ? undefined : recordFrom(line, following, { separator });
    const raw = commented ? line.raw.replace(/^[^#/]*[#/]+/, "") : (record ?? line).raw;
    const cells = splitFields(raw, separator)?.map(cellOf) ?? [];
    const { raw: whole, start, next } = record ?? line;
    rows.push({
      raw: whole,
      start,
      next,
      cells,
      isComment: commented,
      dataCount: cells.filter(isDatum).length,
    });
    index += record?.lineCount ?? 1;
  }
  return rows;
}

/** The width that accounts for the most data, and how many characters of data that is. */
function commonestWidth(rows: readonly Row[]): { width: number; weight: number } {
  const weights = new Map<number, number>();
  for (const { cells, isComment, dataCount } of rows) {
    if (isComment || dataCount === 0) continue;
    const length = cells.reduce((sum, cell) => sum + (isDatum(cell) ? cell.length + 1 : 0), 0);
    weights.set(cells.length, (weights.get(cells.length) ?? 0) + length);
  }
  const favoured = ([width, weight]: [number, number]) => weight * (width === USUAL_WIDTH ? 2 : 1);
  const [width, weight] = [...weights].sort((a, b) => favoured(b) - favoured(a))[0] ?? [0, 0];
  return { width, weight };
}

function tableOf(
  all: readonly Row[],
  separator: Separator,
  dataWidth: number,
  scoreOf: HeaderScore,
): Table {
  const isData = (row: Row) =>
    !row.isComment && row.dataCount > 0 && row.cells.length === dataWidth;
  const found = findHeader(all, separator, all.findLast(isData), scoreOf);
  if (!found)
    return { separator, width: dataWidth, unitRows: [], preamble: [], rows: all.filter(isData) };
  const { index, names } = found;
  const below = all.slice(index + 1).filter((row) => !row.isComment);
  const firstData = below.findIndex((row) => !isUnitRow(row, names.length));
  const unitRows = firstData < 0 ? below : below.slice(0, firstData);
  const rows = below.slice(unitRows.length).filter((row) => row.dataCount > 0);
  const fitting = rows.filter(({ cells }) => cells.length === dataWidth);
  const width = names.length;
  const preamble = all.slice(0, index);
  return {
    separator,
    width,
    header: all[index],
    names,
    unitRows,
    preamble,
    rows: fitting.length > 0 ? fitting : rows,
  };
}

/** Prose has spaces and a few numbers, but no constant number of fields. */
function isProse({ separator, header, rows }: Table, lines: readonly Line[]): boolean {
  if (separator !== " ") return false;
  const start = (header ?? rows[0])?.start ?? 0;
  const rest = lines.filter((line) => line.start > start && !isComment(line.raw));
  return (
    rows.length + 3 < rest.length / 2 ||
    (rows.length > 0 && !rows.some(({ cells }) => cells.some(isNumber)))
  );
}
