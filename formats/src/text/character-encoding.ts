import { isUtf8 } from "node:buffer";
import { bytesOf } from "@windrow/core/columns";

/**
 * `utf-8` also stands for Latin-1, which no look at a file's start can rule out. Both write
 * separators and digits as ASCII, so only `decodeText` has to tell them apart.
 */
export type TextEncoding = "utf-8" | "utf-16le" | "utf-16be";

export interface DetectedEncoding {
  readonly encoding: TextEncoding;
  /** The length of the byte order mark, which is not part of the text. */
  readonly markBytes: number;
}

/** How much of a file's start `detectEncoding` looks at. */
export const ENCODING_SAMPLE_BYTES = 256;

export function detectEncoding(head: Uint8Array): DetectedEncoding {
  const [first, second, third] = head;
  if (first === 0xef && second === 0xbb && third === 0xbf) {
    return { encoding: "utf-8", markBytes: 3 };
  }
  if (first === 0xff && second === 0xfe) return { encoding: "utf-16le", markBytes: 2 };
  if (first === 0xfe && second === 0xff) return { encoding: "utf-16be", markBytes: 2 };
  return { encoding: unmarkedEncoding(head.subarray(0, ENCODING_SAMPLE_BYTES)), markBytes: 0 };
}

/** A run of UTF-8's longer characters, in text with one character for each byte. */
const UTF8_RUN =
  /((?:[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3})+)/;

/**
 * A line or field as text: UTF-8 if it is valid as that, and otherwise Windows' Latin-1. Where most
 * bytes beyond ASCII make UTF-8, only the strays are Latin-1.
 */
export function decodeText(bytes: Uint8Array): string {
  const buffer = bytesOf(bytes);
  if (isUtf8(buffer)) return buffer.toString();
  const pieces = buffer
    .toString("latin1")
    .split(UTF8_RUN)
    .map((piece) => Buffer.from(piece, "latin1"));
  const utf8Lead = pieces.reduce(
    (lead, piece) => lead + (isUtf8(piece) ? 1 : -1) * piece.filter((byte) => byte > 0x7f).length,
    0,
  );
  if (utf8Lead <= 0) return decodeLatin1(buffer);
  return pieces.map((piece) => (isUtf8(piece) ? piece.toString() : decodeLatin1(piece))).join("");
}

function decodeLatin1(bytes: Uint8Array): string {
  // Without `stream`, some releases of Node decode 0x80 to 0x9f as control characters.
  return new TextDecoder("windows-1252").decode(bytes, { stream: true });
}

/** Data files are mostly ASCII, which UTF-16 writes as a zero beside each byte. */
function unmarkedEncoding(sample: Uint8Array): TextEncoding {
  const pairCount = sample.length >> 1;
  let littleEndianPairs = 0;
  let bigEndianPairs = 0;
  for (let pair = 0; pair < pairCount; pair++) {
    const isFirstZero = sample[2 * pair] === 0;
    const isSecondZero = sample[2 * pair + 1] === 0;
    if (isSecondZero && !isFirstZero) littleEndianPairs++;
    if (isFirstZero && !isSecondZero) bigEndianPairs++;
  }
  if (littleEndianPairs > pairCount / 2) return "utf-16le";
  return bigEndianPairs > pairCount / 2 ? "utf-16be" : "utf-8";
}
