import fc from "fast-check";
import { expect, test } from "vitest";
import { slicePacked, TextPacker, unpack } from "../../src/columns/packed-texts.js";

const lists = fc.array(fc.string({ unit: "binary" }), { maxLength: 40 });

test("what was packed stays as it was while the list grows", () => {
  const check = fc.property(lists, (texts) => {
    const packer = new TextPacker();
    const beginnings = texts.map((_, index) => texts.slice(0, index + 1));
    const packs = beginnings.map((beginning) => packer.pack(beginning));
    expect(packs.map(unpack)).toEqual(beginnings);
  });
  fc.assert(check);
});

test("a slice has the texts of an array's slice", () => {
  const check = fc.property(lists, lists, lists, (before, texts, after) => {
    const packed = new TextPacker().pack([...before, ...texts, ...after]);
    const slice = slicePacked(packed, before.length, before.length + texts.length);
    expect(unpack(slice)).toEqual(texts);
  });
  fc.assert(check);
});
