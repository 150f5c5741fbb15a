import type { Json } from "@windrow/core/json";
import { isDecimal } from "../parts/column-coder.js";
import type { PartRecord } from "../parts/part.js";
import { parseCell, splitCells } from "./csv-dialect.js";
import { type Dialect, excerpt, lineByLine } from "./dialect.js";
import { isObject, parseJson } from "./json-dialects.js";

// What batch jobs print: a JSON key, a tab and a JSON value. A spreadsheet or an editor may have
// changed the tab and the quotes.

const POINT_LINE = /^"?\[\s*([^\s,]+)\s*,\s*([^\s,]+)\s*\]"?\s*([\s,;|])\s*(\S+?)[,;|]*$/;

/** `[366, 219]⇥14`, as `combine` prints a point. */
export const POINT_PAIRS: Dialect = lineByLine((line) => {
  if (/^[\s,;|]*$/.test(line)) return undefined;
  const [, x = "", y = "", separator = "", value = ""] = POINT_LINE.exec(line) ?? [];
  const variability = parseCell(splitCells(value, "\t")[0]!, separator);
  if (isDecimal(x) && isDecimal(y) && typeof variability === "number") {
    return { x: Number(x), y: Number(y), variability };
  }
  throw new Error(`${excerpt(line)} is not a place and a number`);
});

/** `"name"⇥14`, as `combine` prints a sensor. */
export const SENSOR_PAIRS: Dialect = lineByLine((line) => {
  const [key, value] = splitPair(line);
  const variability = parseCell(value, "\t");
  if (typeof variability !== "number") {
    throw new Error(`${excerpt(line)} is not a sensor and a number`);
  }
  const name = key.startsWith('"') ? parseJson(key) : undefined;
  return { sensor: name ?? splitCells(key, "\t")[0], variability };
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

function placeOf(key: Json): PartRecord | undefined {
  if (typeof key === "string") return { sensor: key };
  const isPoint = Array.isArray(key) && key.length === 2 && key.every(Number.isFinite);
  return isPoint ? { x: key[0], y: key[1] } : undefined;
}

function splitPair(line: string): [key: string, value: string] {
  const tab = line.indexOf("\t");
  return tab < 0 ? [line, ""] : [line.slice(0, tab).trim(), line.slice(tab + 1).trim()];
}
