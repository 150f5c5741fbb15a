import type { Json } from "@windrow/core/json";
import { type Dialect, excerpt, lineByLine, QUOTE } from "./dialect.js";
import type { PartRecord } from "./table.js";

const BACKSLASH = 0x5c;
const OPEN_BRACE = 0x7b;
const CLOSE_BRACE = 0x7d;

export const JSON_LINES: Dialect = lineByLine(parseObject);

/** Objects laid out in any way: one after another, or in an array that may be of any size. */
export function jsonObjects({ isArray }: { isArray: boolean }): Dialect {
  return {
    isLineByLine: false,
    headerBytes: 0,
    endOfRow: endOfObject,
    parse(text) {
      const object = text.replace(/^[\s,[\]]+/, "");
      if (object !== "") return parseObject(object.trim());
      if (isArray && !text.includes("]")) throw new Error("the JSON array is never closed");
      return undefined;
    },
  };
}

export function parseJson(text: string): Json | undefined {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function parseObject(text: string): PartRecord {
  const object = parseJson(text);
  if (!isObject(object)) throw new Error(`${excerpt(text)} is not a JSON object`);
  return isObject(object.word) && "var" in object ? fromSpark(object.word, object.var) : object;
}

/** Spark writes the pair `((x, y), variability)` as `{"word":{"_1":x,"_2":y},"var":…}`. */
function fromSpark(place: PartRecord, variability: Json | undefined): PartRecord {
  return { x: place._1, y: place._2, variability };
}

export function isObject(value: Json | undefined): value is PartRecord {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function endOfObject(bytes: Buffer, start: number): number {
  let depth = 0;
  let isInString = false;
  for (let at = start; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === QUOTE) isInString = !isInString;
    else if (isInString) at += byte === BACKSLASH ? 1 : 0;
    else if (byte === OPEN_BRACE) depth++;
    else if (byte === CLOSE_BRACE && --depth <= 0) return at + 1;
  }
  return -1;
}
