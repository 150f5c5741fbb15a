import {
  compareBytes,
  isPacked,
  type PackedTexts,
  TextPacker,
  type Texts,
  textAt,
} from "@windrow/core/columns";

const LENGTH_BYTES = 4;
const WORD_BYTES = 4;

/** The texts of `codes` as a PLAIN page holds them, and the least and greatest of those. */
export function plainTexts(codes: Float64Array, texts: Texts) {
  if (isPacked(texts)) return fromPacked(codes, texts);
  const used = Array.from(codes, (code) => texts[code]!);
  return fromPacked(Float64Array.from(used.keys()), new TextPacker().pack(used));
}

function fromPacked(codes: Float64Array, texts: PackedTexts) {
  const bounds =
    codes.length === 0
      ? undefined
      : ([
          textAt(texts, extremeOf(codes, texts, -1)),
          textAt(texts, extremeOf(codes, texts, 1)),
        ] as const);
  return { bytes: withLengths(codes, texts), bounds };
}

/** Copies whole words, and so a little past the end of each text. */
function withLengths(codes: Float64Array, { bytes, starts }: PackedTexts): Uint8Array {
  let byteLength = LENGTH_BYTES * codes.length;
  for (let row = 0; row < codes.length; row++) {
    const code = codes[row]! | 0;
    byteLength += starts[code + 1]! - starts[code]!;
  }
  const from = new DataView(bytes.buffer, bytes.byteOffset);
  const page = Buffer.allocUnsafeSlow(byteLength + WORD_BYTES);
  const to = new DataView(page.buffer);
  for (let row = 0, at = 0; row < codes.length; row++) {
    const code = codes[row]! | 0;
    const start = starts[code]!;
    const length = starts[code + 1]! - start;
    to.setInt32(at, length, true);
    at += LENGTH_BYTES;
    for (let offset = 0; offset < length; offset += WORD_BYTES) {
      to.setInt32(at + offset, from.getInt32(start + offset, true), true);
    }
    at += length;
  }
  return page.subarray(0, byteLength);
}

/** The code of the greatest text in the order of UTF-8 bytes, or with a `sign` of -1 the least. */
function extremeOf(codes: Float64Array, { bytes, starts }: PackedTexts, sign: number): number {
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  let best = codes[0]! | 0;
  for (let row = 1; row < codes.length; row++) {
    const code = codes[row]! | 0;
    if (sign * compare(view, starts, code, best) > 0) best = code;
  }
  return best;
}

function compare(view: DataView, starts: Int32Array, a: number, b: number): number {
  const aStart = starts[a]!;
  const bStart = starts[b]!;
  const aLength = starts[a + 1]! - aStart;
  const bLength = starts[b + 1]! - bStart;
  return compareBytes(view, aStart, view, bStart, Math.min(aLength, bLength)) || aLength - bLength;
}
