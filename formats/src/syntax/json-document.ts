// JSON whose records are not lines: an array, objects that span lines, or an array within an
// object, as in {"data": [...]}. It may be of any size, so it is cut without being parsed.

import { LINE_FEED } from "../text/lines.js";
import type { TextChunk } from "../text/text-chunk.js";
import { isComment } from "./delimited.js";

export type DocumentState = {
  /** The key, with its quotes, of the arrays that hold the records. None if nothing encloses them. */
  readonly key?: string;
  readonly isAmongRecords: boolean;
};

export interface DocumentCut {
  /** The start and the end of each record, well-formed or not. */
  readonly bounds: readonly (readonly [start: number, end: number])[];
  readonly end: number;
  readonly state: DocumentState;
}

const [SPACE, QUOTE, COMMA, COLON, BACKSLASH] = [32, 34, 44, 58, 92];
const [OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = [91, 93, 123, 125];

/** Room for the colon and the bracket after a key, with the blanks around them. */
const MAX_OPENING_BYTES = 256;

export const INCOMPLETE = -1;

/** Finds the whole records from `start` on, up to `limit` of them. */
export function cutDocument(
  text: TextChunk,
  start: number,
  state: DocumentState,
  limit = Infinity,
): DocumentCut {
  const { bytes } = text;
  const bounds: [number, number][] = [];
  let { key, isAmongRecords } = state;
  let at = start;
  while (at < bytes.length && bounds.length < limit) {
    const byte = bytes[at]!;
    let next = at + 1;
    if (!isAmongRecords) {
      ({ next, isAmongRecords } = seekArray(text, at, key!));
    } else if (byte === CLOSE_ARRAY) {
      isAmongRecords = key === undefined;
    } else if (byte > SPACE && byte !== COMMA && byte !== OPEN_ARRAY) {
      next = endOfItem(text, at);
      if (next > at && !(byte !== OPEN_OBJECT && isComment(text.raw(at, next))))
        bounds.push([at, next]);
    }
    if (next === at) break;
    at = next;
  }
  return { bounds, end: at, state: { key, isAmongRecords } };
}

/** The end of an object or of junk, or `start` if more of it may come. */
function endOfItem(text: TextChunk, start: number): number {
  const { bytes, isFinal } = text;
  const end = bytes[start] === OPEN_OBJECT ? endOfObject(bytes, start) : endOfJunk(text, start);
  if (end !== INCOMPLETE) return end;
  return isFinal ? bytes.length : start;
}

/** The end of the object at `start`. One that is broken off ends where the next begins. */
export function endOfObject(bytes: Uint8Array, start: number): number {
  const open = [OPEN_OBJECT];
  let previous = OPEN_OBJECT;
  for (let at = start + 1; at < bytes.length; at++) {
    const byte = bytes[at]!;
    if (byte <= SPACE) continue;
    if (byte === QUOTE) {
      at = endOfString(bytes, at);
    } else if (byte === OPEN_OBJECT || byte === OPEN_ARRAY) {
      if (byte === OPEN_OBJECT && previous !== COLON && open.at(-1) === OPEN_OBJECT) return at;
      open.push(byte);
    } else if (byte === CLOSE_OBJECT || byte === CLOSE_ARRAY) {
      open.pop();
      if (open.length === 0) return at + 1;
    }
    previous = byte;
  }
  return INCOMPLETE;
}

/** The closing quote, or the end of the line if there is none. */
function endOfString(bytes: Uint8Array, open: number): number {
  let at = open + 1;
  while (at < bytes.length && bytes[at] !== QUOTE && bytes[at] !== LINE_FEED) {
    at += bytes[at] === BACKSLASH ? 2 : 1;
  }
  return at;
}

/** What is no object runs to the end of its line, or to an object within it. */
function endOfJunk({ bytes }: TextChunk, start: number): number {
  for (let at = start; at < bytes.length; at++) {
    if (bytes[at] === LINE_FEED || bytes[at] === OPEN_OBJECT) return at;
  }
  return INCOMPLETE;
}

/** Moves into the next array under `key`, or as far as is safe while its opening may be cut off. */
function seekArray(text: TextChunk, start: number, key: string) {
  const { bytes, isFinal } = text;
  for (
    let at = bytes.indexOf(key, start, "latin1");
    at >= 0;
    at = bytes.indexOf(key, at + 1, "latin1")
  ) {
    const afterKey = at + key.length;
    const opening = /^\s*:\s*\[/.exec(text.raw(afterKey, afterKey + MAX_OPENING_BYTES))?.[0];
    if (opening) return { next: afterKey + opening.length, isAmongRecords: true };
  }
  const safeEnd = isFinal ? bytes.length : bytes.length - key.length - MAX_OPENING_BYTES;
  return { next: Math.max(start, safeEnd), isAmongRecords: false };
}
