import { decodeText, type TextEncoding } from "./character-encoding.js";
import { CARRIAGE_RETURN, LINE_FEED } from "./lines.js";

/** How much of an unusable line is kept in its report. */
const EXCERPT_BYTES = 64 * 1024;

/** Where the first line ending lies, if there is one. */
export function firstLineEnding(bytes: Uint8Array, encoding: TextEncoding) {
  const step = unitBytes(encoding);
  for (let start = 0; start + step <= bytes.length; start += step) {
    const unit = unitAt(bytes, start, encoding);
    if (unit !== LINE_FEED && unit !== CARRIAGE_RETURN) continue;
    const isPair = unit === CARRIAGE_RETURN && unitAt(bytes, start + step, encoding) === LINE_FEED;
    return { start, end: start + (isPair ? 2 : 1) * step };
  }
  return undefined;
}

/** The length of all the lines that end in `bytes`. */
export function wholeLinesLength(bytes: Uint8Array, encoding: TextEncoding): number {
  const step = unitBytes(encoding);
  for (let end = bytes.length - (bytes.length % step); end > 0; end -= step) {
    const unit = unitAt(bytes, end - step, encoding);
    if (unit === LINE_FEED || unit === CARRIAGE_RETURN) return end;
  }
  return 0;
}

/** Part of a line as text, for a report. It is empty if there was only white space. */
export function excerptOf(bytes: Uint8Array, encoding: TextEncoding): string {
  const start = Uint8Array.from(bytes.subarray(0, EXCERPT_BYTES));
  return (
    encoding === "utf-8" ? decodeText(start) : new TextDecoder(encoding).decode(start)
  ).trim();
}

function unitBytes(encoding: TextEncoding): number {
  return encoding === "utf-8" ? 1 : 2;
}

function unitAt(bytes: Uint8Array, at: number, encoding: TextEncoding): number | undefined {
  if (encoding === "utf-8") return bytes[at];
  const [first = 0, second = 0] = [bytes[at], bytes[at + 1]];
  return encoding === "utf-16le" ? first + (second << 8) : second + (first << 8);
}
