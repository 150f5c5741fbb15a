import { csvRows, parseHeader } from "./csv-dialect.js";
import { type Dialect, endOfLine, tryParse } from "./dialect.js";
import { decodeText } from "./encoding.js";
import { JSON_LINES, jsonObjects } from "./json-dialects.js";
import { JSON_PAIRS, POINT_PAIRS, SENSOR_PAIRS } from "./pair-dialects.js";

interface Line {
  readonly text: string;
  readonly endByte: number;
}

/** How far down a header may be, under titles and comments. */
const MAX_LINES = 30;

/** Tells from the start of a text how its rows are written. Undefined if in no way that we know. */
export function detectDialect(head: Buffer): Dialect | undefined {
  const lines = firstLines(head);
  const first = lines[0]?.text.trim();
  if (first === undefined) return JSON_LINES;
  if (tryParse(POINT_PAIRS, first)) return POINT_PAIRS;
  if (/^[[{]/.test(first)) return jsonDialect(first);
  if (first.startsWith('"') && tryParse(SENSOR_PAIRS, first)) return SENSOR_PAIRS;
  if (/^"[^\t]*"\t[[{]/.test(first)) return JSON_PAIRS;
  return (
    csvDialect(lines, 2) ??
    [JSON_PAIRS, SENSOR_PAIRS].find((dialect) => tryParse(dialect, first)) ??
    csvDialect(lines.slice(0, 1), 0)
  );
}

function jsonDialect(first: string): Dialect {
  const isArray = first.startsWith("[");
  const lineDialect = [JSON_LINES, JSON_PAIRS].find((dialect) => tryParse(dialect, first));
  return lineDialect ?? jsonObjects({ isArray });
}

function csvDialect(lines: Line[], minLakeNames: number): Dialect | undefined {
  for (const { text, endByte } of lines) {
    const header = parseHeader(text);
    if (header && header.lakeNameCount >= minLakeNames) return csvRows(header, endByte);
  }
  return undefined;
}

/** Those that are not blank. */
function firstLines(head: Buffer): Line[] {
  const lines: Line[] = [];
  for (let start = 0; start < head.length && lines.length < MAX_LINES; ) {
    const end = endOfLine(head, start);
    const endByte = end < 0 ? head.length : end;
    const text = decodeText(head.subarray(start, endByte));
    if (/[^\s,;]/.test(text)) lines.push({ text, endByte });
    start = endByte;
  }
  return lines;
}
