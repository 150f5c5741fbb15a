import type { PartRecord } from "./table.js";

/** One way of writing rows as text. */
export interface Dialect {
  /** Each row is one line that needs no header, so a file can be read from any line on. */
  readonly isLineByLine: boolean;
  /** The length of what comes before the first row. */
  readonly headerBytes: number;
  /** Where the row at `start` ends, with its line ending. -1 if that is beyond `bytes`. */
  endOfRow(bytes: Buffer, start: number): number;
  /** Undefined for text with no row in it, such as a blank line. Throws the reason if it is bad. */
  parse(text: string): PartRecord | undefined;
}

export const LINE_FEED = 0x0a;
export const CARRIAGE_RETURN = 0x0d;
export const QUOTE = 0x22;
export const DOS_END_OF_FILE = "\x1a";

/** A line ends at LF, CRLF or CR. */
export function endOfLine(bytes: Buffer, start: number): number {
  for (let at = start; at < bytes.length; at++) {
    const byte = bytes[at]!;
    if (byte > CARRIAGE_RETURN) continue;
    if (byte === LINE_FEED) return at + 1;
    if (byte === CARRIAGE_RETURN) return bytes[at + 1] === LINE_FEED ? at + 2 : at + 1;
  }
  return -1;
}

/** A dialect of one row to a line. `parseLine` gets lines that are trimmed, and neither blank nor comments. */
export function lineByLine(parseLine: (line: string) => PartRecord | undefined): Dialect {
  return {
    isLineByLine: true,
    headerBytes: 0,
    endOfRow: endOfLine,
    parse(text) {
      const line = text.trim();
      return line === "" || line === DOS_END_OF_FILE || isComment(line)
        ? undefined
        : parseLine(line);
    },
  };
}

/** A spreadsheet leaves a sensor such as `#4` unquoted, so a comment needs its space. */
export function isComment(line: string): boolean {
  return /^(?:#+|\/\/)(?: |\r?\n?$)/.test(line);
}

/** Undefined for text that is not a row of the dialect. */
export function tryParse(dialect: Dialect, text: string): PartRecord | undefined {
  try {
    return dialect.parse(text);
  } catch {
    return undefined;
  }
}

/** The start of some text, for an error to show. */
export function excerpt(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
}
