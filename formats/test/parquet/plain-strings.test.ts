import { TextPacker } from "@windrow/core/columns";
import fc from "fast-check";
import { expect, test } from "vitest";
import { plainTexts } from "../../src/parquet/write/plain-strings.js";

// UTF-8 puts "ｚ" before "😀", and JavaScript's own order puts it after.
const text = fc.string({ unit: fc.constantFrom("a", "b", "mast", "\0", "é", "ｚ", "😀") });

function naivePage(texts) {
  const encoded = texts.map((text) => Buffer.from(text));
  const lengthOf = (bytes) => new Uint8Array(Int32Array.of(bytes.length).buffer);
  const sorted = encoded.toSorted(Buffer.compare).map(String);
  return {
    bytes: Buffer.concat(encoded.flatMap((bytes) => [lengthOf(bytes), bytes])),
    bounds: texts.length === 0 ? undefined : [sorted[0], sorted.at(-1)],
  };
}

test("a page has its texts' lengths and bytes, and their bounds in the order of bytes", () => {
  const check = fc.property(
    fc.array(text, { minLength: 1 }),
    fc.array(fc.nat()),
    (texts, picks) => {
      const codes = Float64Array.from(picks, (pick) => pick % texts.length);
      const expected = naivePage(Array.from(codes, (code) => texts[code]));
      expect(plainTexts(codes, texts)).toEqual(expected);
      expect(plainTexts(codes, new TextPacker().pack(texts))).toEqual(expected);
    },
  );
  fc.assert(check);
});
