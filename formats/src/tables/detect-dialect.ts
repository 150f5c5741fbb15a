import { decodeText } from "../text/character-encoding.js";
import { csvRows, parseHeader } from "./csv-dialect.js";
import { type Dialect, endOfLine, isComment, tryParse } from "./dialect.js";
import { JSON_LINES, jsonObjects } from "./json-dialects.js";
import { JSON_PAIRS, POINT_PAIRS, SENSOR_PAIRS } from "./pair-dialects.js";

interface Line {
  readonly text: string;
  readonly startByte: number;
  readonly endByte: number;
}

/** How far down the rows may start, under titles and comments. */
const MAX_LINES = 30;

const STARTS_WITH_POINT = /^\s*"?\[\s*[-\d]/;
const STARTS_WITH_NAME = /^\s*"[^\t]*"\t\S/;
const ENDS_WITH_VALUE = /\t-?[\d.,]+\s*$/;

/** Tells from the start of a text how its rows are written. Undefined if in no way that we know. */
export function detectDialect(head: Buffer): Dialect | undefined {
  const lines = firstLines(head);
  const uncommented = lines.filter(({ text }) => !isComment(text));
  const first = uncommented[0]?.text.trim();
  if (first === undefined) return JSON_LINES;
  if (/^[[{]/.test(first) && !STARTS_WITH_POINT.test(first)) return jsonDialect(first);
  return (
    csvDialect(lines, 3) ??
    csvDialect(aboveValues(lines), 2) ??
    titledPairs(lines, POINT_PAIRS, STARTS_WITH_POINT) ??
    pairDialectOf(first) ??
    titledPairs(lines, SENSOR_PAIRS, STARTS_WITH_NAME) ??
    csvDialect(uncommented.slice(0, 1), 0)
  );
}

function jsonDialect(first: string): Dialect {
  const lineDialect = [JSON_LINES, JSON_PAIRS].find((dialect) => tryParse(dialect, first));
  return lineDialect ?? jsonObjects({ isArray: first.startsWith("[") });
}

function csvDialect(lines: Line[], minLakeNames: number): Dialect | undefined {
  for (const { text, endByte } of lines) {
    const header = parseHeader(text);
    if (header && header.lakeNameCount >= minLakeNames) return csvRows(header, endByte);
  }
  return undefined;
}

/** Two lake names could be a job's key and value, so they are no header below another pair. */
function aboveValues(lines: Line[]): Line[] {
  const count = lines.findIndex(({ text }) => ENDS_WITH_VALUE.test(text));
  return count < 0 ? lines : lines.slice(0, count);
}

/** Whatever is above the first line that starts as a pair does is a title, unless it has a value. */
function titledPairs(lines: Line[], dialect: Dialect, start: RegExp): Dialect | undefined {
  const pairs = lines.filter(({ text }) => start.test(text));
  if (!pairs.some(({ text }) => tryParse(dialect, text))) return undefined;
  const first = pairs[0]!;
  const above = lines.slice(0, lines.indexOf(first));
  if (above.length === 0 || above.some(({ text }) => ENDS_WITH_VALUE.test(text))) return dialect;
  return { ...dialect, isLineByLine: false, headerBytes: first.startByte };
}

/** `7⇥14` is some job's key and value; `007⇥14` is a sensor whose quotes a spreadsheet took. */
function pairDialectOf(first: string): Dialect | undefined {
  const order = first.startsWith('"') ? [SENSOR_PAIRS, JSON_PAIRS] : [JSON_PAIRS, SENSOR_PAIRS];
  return order.find((dialect) => tryParse(dialect, first));
}

/** Those that are not blank. */
function firstLines(head: Buffer): Line[] {
  const lines: Line[] = [];
  for (let startByte = 0; startByte < head.length && lines.length < MAX_LINES; ) {
    const end = endOfLine(head, startByte);
    const endByte = end < 0 ? head.length : end;
    const text = decodeText(head.subarray(startByte, endByte));
    if (/[^\s,;]/.test(text)) lines.push({ text, startByte, endByte });
    startByte = endByte;
  }
  return lines;
}
