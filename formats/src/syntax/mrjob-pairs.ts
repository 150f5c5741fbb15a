// What batch jobs print: a JSON key, a tab and a JSON value. A spreadsheet or an editor may have
// changed the tab and the quotes.

import type { Json } from "@windrow/core/json";
import { decode, type Line, type RawText } from "../text/lines.js";
import { parseNumber } from "../values/numbers.js";
import { isObject, parseJson } from "./json.js";

/** `[366, 219]⇥14` and `"name"⇥14` are what `combine` prints. `any` is any other job's output. */
export type KeyKind = "point" | "sensor" | "any";

type Row = Record<string, Json | undefined>;

const POINT_LINE = /^"?\[\s*([^\s,]+)\s*,\s*([^\s,]+)\s*\]"?\s*([\s,;|])\s*(\S+?)[,;|]*$/;
const TABBED_SENSOR_LINE = /^([^\t]+?) *(\t)\s*(\S+)$/;
/** Its name may not start with a digit, or rows of numbers with no header would pass for it. */
const CSV_SENSOR_LINE = /^("(?:[^"\\]|\\.|"")*"|[^\d"+-][^,;]*?) *([,;]) *(\S+?)[,;]*$/;
export const THOUSANDS_COMMA = /^[+-]?[1-9]\d{0,2},\d{3}$/;
const STARTS_WITH_POINT = /^\s*"?\[\s*[-\d]/;
const STARTS_WITH_NAME = /^\s*"[^\t]*"\t\S/;
export const ENDS_WITH_VALUE = /\t-?[\d.,]+\s*$/;

/** Where in a pair, as `splitPair` names its scalars, each column of its row may lie. */
export const PAIR_PATHS: Readonly<Record<string, string>> = {
  x: "key.0",
  y: "key.1",
  sensor: "key",
  variability: "value",
};

/** Each gives the row of a trimmed line, or says what is wrong with it. */
const PARSERS: Readonly<Record<KeyKind, (raw: RawText) => Row | string>> = {
  point(raw) {
    const [, xText = "", yText = "", separator = "", value = ""] =
      POINT_LINE.exec(decode(raw)) ?? [];
    const [x, y, variability] = [
      parseNumber(xText),
      parseNumber(yText),
      parseValue(value, separator),
    ];
    return Number.isNaN(x + y + variability)
      ? "is not a place and a number"
      : { x, y, variability };
  },
  sensor(raw) {
    const [, key = "", separator = "", value = ""] =
      TABBED_SENSOR_LINE.exec(raw) ?? CSV_SENSOR_LINE.exec(raw) ?? [];
    const variability = parseValue(decode(value), separator);
    if (Number.isNaN(variability)) return "is not a sensor and a number";
    const name = key.startsWith('"') ? parseJson(key) : undefined;
    return { sensor: name ?? unquote(decode(key)), variability };
  },
  /** A place and an object, as `kmeans` prints, are the fields of a row. */
  any(raw) {
    const tab = raw.indexOf("\t");
    const [key, value] = [raw.slice(0, Math.max(0, tab)), raw.slice(tab + 1)].map(parseStrictly);
    if (key === undefined || value === undefined)
      return "is not a JSON key, a tab and a JSON value";
    const place = placeOf(key);
    return place && isObject(value) ? { ...place, ...value } : { key, value };
  },
};

export function parseJobOutput(raw: RawText, keys: KeyKind): Row | string {
  return PARSERS[keys](raw.replace(/^[ \t]+|[ \t]+$/g, ""));
}

/** A spreadsheet leaves a sensor such as `#4` unquoted, so here a comment needs its space. */
export function isRemark(raw: RawText): boolean {
  return /^\s*(?:#+|\/\/)(?: |$)/.test(raw);
}

export function startsWithPoint(raw: RawText): boolean {
  return STARTS_WITH_POINT.test(raw);
}

/** The kind of the keys and where the pairs begin, if these first lines are a job's output. */
export function findJobOutput(
  lines: readonly Line[],
): { keys: KeyKind; dataStart: number } | undefined {
  const first = lines.find(({ raw }) => !isRemark(raw))!;
  const fits = (keys: KeyKind, { raw }: Line) => typeof parseJobOutput(raw, keys) !== "string";
  // Whatever is above the first line that starts as a pair does is a title, unless it has a value.
  const underTitle = (keys: KeyKind, start: RegExp) => {
    const pairs = lines.filter(({ raw }) => start.test(raw));
    if (!pairs.some((line) => fits(keys, line))) return undefined;
    const above = lines.slice(0, lines.indexOf(pairs[0]!));
    const isTitled = !above.some(({ raw }) => ENDS_WITH_VALUE.test(raw));
    return { keys, dataStart: isTitled ? pairs[0]!.start : first.start };
  };
  // `7⇥14` is some job's key and value; `007⇥14` is a sensor whose quotes a spreadsheet took.
  const order: KeyKind[] = first.raw.trimStart().startsWith('"')
    ? ["sensor", "any"]
    : ["any", "sensor"];
  const keys = order.find((kind) => fits(kind, first));
  return (
    underTitle("point", STARTS_WITH_POINT) ??
    (keys && { keys, dataStart: first.start }) ??
    underTitle("sensor", STARTS_WITH_NAME)
  );
}

/** After a comma, a bare `1,5` is two cells. `1,234` could be two numbers, except among semicolons. */
function parseValue(text: string, separator: string): number {
  const cell = unquote(text);
  const isAmbiguous = separator !== ";" && THOUSANDS_COMMA.test(cell);
  return isAmbiguous || (separator === "," && /^[^"]*,/.test(text))
    ? Number.NaN
    : parseNumber(cell);
}

function parseStrictly(raw: RawText): Json | undefined {
  try {
    return JSON.parse(decode(raw));
  } catch {
    return undefined;
  }
}

function placeOf(key: Json): Row | undefined {
  if (typeof key === "string") return { sensor: key };
  const isPoint = Array.isArray(key) && key.length === 2 && key.every(Number.isFinite);
  return isPoint ? { x: key[0], y: key[1] } : undefined;
}

function unquote(cell: string): string {
  const isQuoted = cell.length > 1 && cell.startsWith('"') && cell.endsWith('"');
  return isQuoted ? cell.slice(1, -1).replaceAll('""', '"') : cell;
}
