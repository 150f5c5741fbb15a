// Finds the table within lines of delimited text: its separator, its header, and its first row.
import type { Line, RawText } from "../../text/text.js";
import type { Separator } from "../layout.js";
import { cellOf, isBlank, isComment, recordFrom, splitFields } from "../syntax/delimited.js";
import { isClock } from "../values/written-times.js";
import { isDate, isDatum, isNumber } from "./sample.js";

export interface Row extends Line {
  readonly cells: readonly string[];
  readonly isComment: boolean;
  /** How many cells are numbers or times. */
  readonly dataCount: number;
}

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

/** How much a list of names looks like a header: the number of needed columns that it names. */
export type HeaderScore = (names: readonly string[]) => number;

const SEPARATORS: readonly Separator[] = [",", ";", "\t", "|", " "];

/** `time,x,y,value`. */
const USUAL_WIDTH = 4;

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

/** Whether a line, taken by itself, is surely a header. */
export function isHeaderLine(raw: RawText, scoreOf: HeaderScore): boolean {
  if (/^\d/.test(raw) || isComment(raw)) return false;
  const cells = cellsAlone(raw);
  const minScore = Math.max(2, separatorIn(raw) === " " ? cells.length / 2 : 0);
  return !cells.some(isDatum) && scoreOf(cells) >= minScore;
}

/** The cells of a line that is in no known table, parted as `model` seems to be. */
export function cellsAlone(raw: RawText, model = raw): string[] {
  return splitFields(raw, separatorIn(model))?.map(cellOf) ?? [];
}

/** A comma comes late, since it may be a decimal mark. */
function separatorIn(raw: RawText): Separator {
  return (["\t", ";", "|", ","] as const).find((mark) => raw.includes(mark)) ?? " ";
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
    rows.push({
      ...(record ?? line),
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

/** The row that names the most needed columns, or else a row of words just above the data. */
function findHeader(
  all: readonly Row[],
  separator: Separator,
  data: Row | undefined,
  scoreOf: HeaderScore,
) {
  const lastIndex = data ? all.indexOf(data) : all.length;
  const firstData = all.findIndex((row) => !row.isComment && data && isLike(row, data));
  const candidates = all.slice(0, lastIndex).flatMap((row, index) => {
    if (!mayBeHeader(row)) return [];
    const fitted = data && fitNames(row.cells, data.cells, separator);
    const score = scoreOf(row.cells);
    const isSure = score >= 2 && (separator !== " " || !data) && !row.isComment;
    const isAbove = index < firstData;
    const isPlausible = fitted && (score >= 2 || (isAbove && (score > 0 || !row.isComment)));
    if (!isSure && !isPlausible) return [];
    const filled = row.cells.filter((cell) => cell !== "").length / row.cells.length;
    const rank = 4 * score + (fitted ? 3 : 0) + (row.isComment ? 0 : 1) + filled;
    return [{ index, names: fitted ?? row.cells, rank }];
  });
  return candidates.sort((a, b) => b.rank - a.rank)[0];
}

/** A wide table may have numbers among its names, but not first, and never dates. */
function mayBeHeader({ cells, dataCount }: Row): boolean {
  if (dataCount === 0) return cells.some((cell) => /\p{L}/u.test(cell));
  const isTime = (cell: string) => isDate(cell) || isClock(cell) || /^\d{8}/.test(cell);
  return cells.length > 2 && /^(time|date)/i.test(cells[0]!) && !cells.some(isTime);
}

function isLike(row: Row, data: Row): boolean {
  return row.cells.length === data.cells.length && 2 * row.dataCount > data.dataCount;
}

/** Units are words, but for the `1` of a quantity that has none. */
function isUnitRow({ cells, dataCount }: Row, width: number): boolean {
  const isWordy =
    dataCount === 0 || cells.every((cell, index) => !isDatum(cell) || (cell === "1" && index > 0));
  return isWordy && Math.abs(cells.length - width) <= (width > 2 ? 1 : 0) && cells.length > 1;
}

/** The names, made one for each cell of a row of data, if that can be done. */
function fitNames(header: readonly string[], data: readonly string[], separator: Separator) {
  const names = separator === " " ? joinUnits(header) : [...header];
  while (names.length > data.length && names.at(-1) === "") names.pop();
  const clock = data.findIndex(
    (cell, index) => index > 0 && isClock(cell) && isDate(data[index - 1]!),
  );
  if (names.length === data.length - 1 && separator === " " && clock > 0) {
    names.splice(clock - 1, 0, `${names[clock - 1]} date`);
  }
  while (names.length < data.length && data.slice(names.length).every((cell) => cell === ""))
    names.push("");
  return names.length === data.length ? names : undefined;
}

/** Where spaces part the names, `speed (m/s)` is still one. */
function joinUnits(header: readonly string[]): string[] {
  return header
    .join("\n")
    .replace(/\n(?=[([])/g, " ")
    .split("\n");
}

/** Sentences have spaces and the odd number, but no shape. */
function isProse({ separator, header, rows }: Table, lines: readonly Line[]): boolean {
  if (separator !== " ") return false;
  const start = (header ?? rows[0])?.start ?? 0;
  const rest = lines.filter((line) => line.start > start && !isComment(line.raw));
  return (
    rows.length + 3 < rest.length / 2 ||
    (rows.length > 0 && !rows.some(({ cells }) => cells.some(isNumber)))
  );
}
