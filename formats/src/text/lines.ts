import { bytesOf } from "@windrow/core/columns";
import { decodeText } from "./character-encoding.js";

export const LINE_FEED = 10;
export const CARRIAGE_RETURN = 13;

/**
 * Text not yet decoded, with one character for each byte. Its indices are byte offsets, and each
 * field can be decoded by itself, so a stray byte spoils nothing around it.
 */
export type RawText = string;

export interface Line {
  /** Without its line end. */
  readonly raw: RawText;
  readonly start: number;
  /** Where the next line starts. */
  readonly next: number;
}

/** UTF-8 or Latin-1 bytes, seen as lines that end in LF, CRLF or CR. */
export class TextLines {
  readonly bytes: Buffer;

  /** In messages, a carriage return alone ends no line. */
  constructor(
    bytes: Uint8Array,
    readonly isMessages: boolean,
  ) {
    this.bytes = bytesOf(bytes);
  }

  raw(start: number, end: number): RawText {
    return this.bytes.toString("latin1", start, end);
  }

  /** The line that begins at `start`, cut short at `limit`. */
  lineAt(start: number, limit = this.bytes.length): Line {
    const { bytes } = this;
    let end = start;
    while (end < limit && !this.isLineEnd(end)) end++;
    const isPair = bytes[end] === CARRIAGE_RETURN && bytes[end + 1] === LINE_FEED;
    return { raw: this.raw(start, end), start, next: Math.min(limit, end + (isPair ? 2 : 1)) };
  }

  *lines(start: number, limit: number): Generator<Line> {
    for (let at = start; at < limit; ) {
      const line = this.lineAt(at, limit);
      yield line;
      at = line.next;
    }
  }

  /** The start of the line that `at` lies in, but not before `floor`. */
  lineStart(at: number, floor = 0): number {
    let start = at;
    while (start > floor && !this.isLineEnd(start - 1)) start--;
    return start;
  }

  private isLineEnd(at: number): boolean {
    const byte = this.bytes[at]!;
    if (byte > CARRIAGE_RETURN) return false;
    if (byte !== CARRIAGE_RETURN) return byte === LINE_FEED;
    return !this.isMessages || this.bytes[at + 1] === LINE_FEED;
  }
}

export function decode(raw: RawText): string {
  return /[\x80-\xff]/.test(raw) ? decodeText(Buffer.from(raw, "latin1")) : raw;
}

/** Files that were joined end to end have byte order marks in their midst. */
export function withoutByteOrderMark(raw: RawText): RawText {
  return raw.startsWith("\xef\xbb\xbf") ? raw.slice(3) : raw;
}
