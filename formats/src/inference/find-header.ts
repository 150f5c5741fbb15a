import type { Separator } from "../records/layout.js";
import { cellOf, isComment, splitFields } from "../syntax/delimited.js";
import type { Line, RawText } from "../text/lines.js";
import { isClock } from "../values/written-times.js";
import { isDate, isDatum } from "./sample.js";

export interface Row extends Line {
  readonly cells: readonly string[];
  readonly isComment: boolean;
  /** How many cells are numbers or times. */
  readonly dataCount: number;
}

/** How much a list of names looks like a header: the number of needed columns that it names. */
export type HeaderScore = (names: readonly string[]) => number;

const UNIT =
  /[/°%]|^\d+[sdn]$|^(utc|gmt|iso|deg|unit|sec|met|yy|dd|date|time|epoch|int|float|double|text|string|num)|^(ms|s|h|m|km|mm|c|f|k|kn|kts?|mph|hpa|ts|avg|smp)$/i;
/** An empty cell, a bracket or a ruling, which a row of units may have too. */
const UNIT_FILLER = /^$|[([]|^[:=-]+$/;

/** The row that names the most needed columns, or else a row of words just above the data. */
export function findHeader(
  all: readonly Row[],
  separator: Separator,
  data: Row | undefined,
  scoreOf: HeaderScore,
) {
  const lastIndex = data ? all.indexOf(data) : all.length;
  const firstData = all.findIndex((row) => !row.isComment && data && isLike(row, data));
  const candidates = all.slice(0, lastIndex).flatMap((row, index) => {
    if (!mayBeHeader(row, separator)) return [];
    const fitted = data && fitNames(row.cells, data.cells, separator);
    const score = scoreOf(row.cells);
    if (score === 0 && isPaddedTitle(row)) return [];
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
function mayBeHeader({ raw, cells, dataCount }: Row, separator: Separator): boolean {
  const unbracketed = raw.replace(/\([^)]*\)|\[[^\]]*\]/g, "");
  if (raw.includes('":') || (separator === " " && /[,;|]/.test(unbracketed))) return false;
  if (dataCount === 0) return cells.some((cell) => /\p{L}/u.test(cell));
  const isTime = (cell: string) => isDate(cell) || isClock(cell) || /^\d{8}/.test(cell);
  return cells.length > 2 && /^(time|date)/i.test(cells[0]!) && !cells.some(isTime);
}

/** A spreadsheet saves a title as a row as wide as the table. */
function isPaddedTitle({ cells }: Row): boolean {
  return cells.length > 2 && cells.slice(1).every((cell) => cell === "");
}

function isLike(row: Row, data: Row): boolean {
  return row.cells.length === data.cells.length && 2 * row.dataCount > data.dataCount;
}

/** Units are words, but for the `1` of a quantity that has none. Other words are a bad line. */
export function isUnitRow({ cells }: Row, width: number): boolean {
  const isWordy = cells.every((cell, index) => !isDatum(cell) || (cell === "1" && index > 0));
  const isAsWide = cells.length > 1 && Math.abs(cells.length - width) <= (width > 2 ? 1 : 0);
  return isWordy && isAsWide && cells.some((cell) => UNIT.test(cell) || UNIT_FILLER.test(cell));
}

/** Whether some word of `text` names a unit or a type. */
export function hasUnit(text: string): boolean {
  return text.split(/[\s()[\]]/).some((word) => UNIT.test(word) && !/^#?n\/a$/i.test(word));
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
  if (names.length === data.length - 1 && beginsWithRowNumber(data)) names.unshift("");
  while (names.length < data.length && data.slice(names.length).every((cell) => cell === ""))
    names.push("");
  return names.length === data.length ? names : undefined;
}

/** R numbers its rows in a column that the header leaves out. */
function beginsWithRowNumber([first = "", ...rest]: readonly string[]): boolean {
  return /^\d{1,7}$/.test(first) && rest.some((cell) => isDate(cell) || /^\d{10}/.test(cell));
}

/** Where spaces part the names, `speed (m/s)` is still one. */
function joinUnits(header: readonly string[]): string[] {
  return header
    .join("\n")
    .replace(/\n(?=[([])/g, " ")
    .split("\n");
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
