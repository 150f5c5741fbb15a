import type { Json } from "@windrow/core/json";
import { isDecimal } from "./column-coder.js";
import { parseCell, unquote } from "./csv-dialect.js";
import { type Dialect, excerpt, lineByLine } from "./dialect.js";
import { isObject, parseJson } from "./json-dialects.js";
import type { PartRecord } from "./table.js";

// What batch jobs print: a JSON key, a tab and a JSON value. A spreadsheet or an editor may have
// changed the tab and the quotes.

const POINT_LINE = /^"?\[\s*([^\s,]+)\s*,\s*([^\s,]+)\s*\]"?\s*([\s,;|])\s*(\S+?)[,;|]*$/;
const TABBED_SENSOR_LINE = /^([^\t]+?) *(\t)\s*(\S+)$/;
/** Its name may not start with a digit, or rows of numbers with no header would pass for it. */
const CSV_SENSOR_LINE = /^("(?:[^"\\]|\\.|"")*"|[^\d"+-][^,;]*?) *([,;]) *(\S+?)[,;]*$/;
const EMPTY_ROW = /^[\s,;|]*$/;

/** `[366, 219]⇥14`, as `combine` prints a point. */
export const POINT_PAIRS: Dialect = lineByLine((line) => {
  if (EMPTY_ROW.test(line)) return undefined;
  const [, x = "", y = "", separator = "", value = ""] = POINT_LINE.exec(line) ?? [];
  const variability = parseValue(value, separator);
  if (isDecimal(x) && isDecimal(y) && typeof variability === "number") {
    return { x: Number(x), y: Number(y), variability };
  }
  throw new Error(`${excerpt(line)} is not a place and a number`);
});

/** `"name"⇥14`, as `combine` prints a sensor. */
export const SENSOR_PAIRS: Dialect = lineByLine((line) => {
  if (EMPTY_ROW.test(line)) return undefined;
  const [, key = "", separator = "", value = ""] =
    TABBED_SENSOR_LINE.exec(line) ?? CSV_SENSOR_LINE.exec(line) ?? [];
  const variability = parseValue(value, separator);
  if (typeof variability !== "number") {
    throw new Error(`${excerpt(line)} is not a sensor and a number`);
  }
  const name = key.startsWith('"') ? parseJson(key) : undefined;
  return { sensor: name ?? unquote(key), variability };
});

/** Any other job's output. A place and an object, as `kmeans` prints, are the fields of a row. */
export const JSON_PAIRS: Dialect = lineByLine((line) => {
  const [key, value] = splitPair(line).map(parseJson);
  if (key === undefined || value === undefined) {
    throw new Error(`${excerpt(line)} is not a JSON key, a tab and a JSON value`);
  }
  const place = placeOf(key);
  return place && isObject(value) ? { ...place, ...value } : { key, value };
});

/** After a comma, a bare `1,5` is two cells. */
function parseValue(text: string, separator: string): number | string {
  return separator === "," && /^[^"]*,/.test(text) ? text : parseCell(unquote(text), separator);
}

function placeOf(key: Json): PartRecord | undefined {
  if (typeof key === "string") return { sensor: key };
  const isPoint = Array.isArray(key) && key.length === 2 && key.every(Number.isFinite);
  return isPoint ? { x: key[0], y: key[1] } : undefined;
}

function splitPair(line: string): [key: string, value: string] {
  const tab = line.indexOf("\t");
  return tab < 0 ? [line, ""] : [line.slice(0, tab).trim(), line.slice(tab + 1).trim()];
}
