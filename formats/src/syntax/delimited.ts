import { hashText } from "@windrow/core/hash";
import { countOf } from "@windrow/core/wording";
import type { Delimited, Separator } from "../records/layout.js";
import { decode, type Line, type RawText, withoutByteOrderMark } from "../text/lines.js";

/** A quoted field may span this many lines. Past that, its quote is taken for a mistake. */
const MAX_RECORD_LINES = 200;

/** One line, or several if a quoted field spans them. */
export interface DelimitedRecord extends Line {
  readonly lineCount: number;
}

/** The fields of a record without their quotes, or undefined if a quote is never closed. */
export function splitFields(record: RawText, separator: Separator): RawText[] | undefined {
  const raw = withoutByteOrderMark(record);
  if (separator === " ") return splitAtBlanks(raw);
  if (!raw.includes('"')) return raw.split(separator);
  const fields: RawText[] = [];
  for (let start = 0; start <= raw.length; ) {
    const field = fieldAt(raw, start, separator);
    if (!field) return undefined;
    fields.push(field.text);
    start = field.end + 1;
  }
  return fields;
}

/** A field as it is compared and parsed. */
export function cellOf(field: RawText): string {
  return decode(field.endsWith("\0") ? field.replace(/\0+$/, "") : field).trim();
}

/**
 * The record that begins with `first`. A line with an open quote is joined to those after it only
 * if together they make a whole record and none of them is one already, so that a stray quote
 * spoils just its own line. Undefined if that depends on lines that are yet to come.
 */
export function recordFrom(
  first: Line,
  following: () => Iterable<Line>,
  { separator, width, isStrict }: Pick<Delimited, "separator" | "isStrict"> & { width?: number },
): DelimitedRecord | undefined {
  const alone = { raw: first.raw, start: first.start, next: first.next, lineCount: 1 };
  if (!hasOddQuotes(first.raw) || splitFields(first.raw, separator)) return alone;
  let { raw, lineCount } = alone;
  for (const line of following()) {
    const isRecord = !hasOddQuotes(line.raw) && splitFields(line.raw, separator)?.length === width;
    const isStray = ++lineCount > MAX_RECORD_LINES || (isRecord && /\d/.test(line.raw));
    if (isStray && !isStrict) return alone;
    raw += `\n${line.raw}`;
    const fields = line.raw.includes('"') ? splitFields(raw, separator) : undefined;
    if (!fields) continue;
    const isWhole = fields.length === (width ?? fields.length);
    return isWhole ? { raw, start: first.start, next: line.next, lineCount } : alone;
  }
  return undefined;
}

/** Comments begin with `#` or `//`. A Markdown fence and Excel's `sep=;` count; its #N/A does not. */
export function isComment(raw: RawText): boolean {
  return /^(#(?!N\/A|[A-Z/0]+[!?]|###+[,;\t])|\/\/|```|sep=.$)/.test(withoutByteOrderMark(raw));
}

/** Whether a line has nothing but blanks, separators and empty quotes. */
export function isBlank(raw: RawText): boolean {
  return /^[\s,;|"\0\cZ]*$/.test(decode(raw));
}

/** The same for lines that differ only in case, quotes and blanks. */
export function fingerprintOf(raw: RawText): number {
  return hashText(decode(raw).toLowerCase().replace(/[\s"]/g, ""));
}

export function hasOddQuotes(raw: RawText): boolean {
  return raw.includes('"') && raw.split('"').length % 2 === 0;
}

function fieldAt(raw: RawText, start: number, separator: Separator) {
  const first = skipSpaces(raw, start);
  if (raw[first] === '"') {
    const close = closingQuote(raw, first);
    if (close < 0) return undefined;
    const end = skipSpaces(raw, close + 1);
    if (end === raw.length || raw[end] === separator)
      return { text: unquote(raw, first, close), end };
  }
  const found = raw.indexOf(separator, start);
  const end = found < 0 ? raw.length : found;
  const text = raw.slice(start, end);
  return text.includes("\n") ? undefined : { text, end };
}

function splitAtBlanks(raw: RawText): RawText[] | undefined {
  const fields: RawText[] = [];
  const word = /[^ \t]+/g;
  for (let match = word.exec(raw); match; match = word.exec(raw)) {
    if (raw[match.index] !== '"') {
      fields.push(match[0]);
      continue;
    }
    const close = closingQuote(raw, match.index);
    if (close < 0) return undefined;
    fields.push(unquote(raw, match.index, close));
    word.lastIndex = close + 1;
  }
  return fields;
}

function closingQuote(raw: RawText, open: number): number {
  let at = raw.indexOf('"', open + 1);
  while (at >= 0 && raw[at + 1] === '"') at = raw.indexOf('"', at + 2);
  return at;
}

function unquote(raw: RawText, open: number, close: number): RawText {
  return raw.slice(open + 1, close).replaceAll('""', '"');
}

function skipSpaces(raw: RawText, start: number): number {
  let at = start;
  while (raw[at] === " ") at++;
  return at;
}

/** Why a row does not fit a table. Spreadsheets drop or add empty fields at the end. */
export function checkWidth(
  fields: readonly RawText[],
  width: number,
  fewest: number,
): string | undefined {
  const hasExtra =
    fields.length > width && fields.slice(width).some((field) => cellOf(field) !== "");
  if (fields.length >= fewest && !hasExtra) return undefined;
  return `the line has ${countOf(fields.length, "field")} where ${width} are expected`;
}
