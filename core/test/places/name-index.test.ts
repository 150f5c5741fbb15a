import fc from "fast-check";
import { expect, test } from "vitest";
import { TextPacker } from "../../src/columns/packed-texts.js";
import { NameIndex } from "../../src/places/name-index.js";

const batches = fc.array(
  fc.record({
    names: fc.array(fc.constantFrom("a", "A", "é", "風", "😀", "mast 1", "mast 10", "__proto__")),
    // The index forgets packed lists once it knows many, so a few recur among many others.
    list: fc.oneof(fc.nat(1), fc.nat(999)),
    isPacked: fc.constantFrom(true, true, true, false),
  }),
  { maxLength: 150, size: "max" },
);

test("names are numbered as first seen, whichever list they come in", () => {
  const check = fc.property(batches, (batches) => {
    const index = new NameIndex();
    const lists = [];
    const seen = [...new Set(batches.flatMap(({ names }) => names))];
    for (const { names, list, isPacked } of batches) {
      lists[list] ??= { texts: [], packer: new TextPacker() };
      const { texts, packer } = lists[list];
      texts.push(...new Set(names.filter((name) => !texts.includes(name))));
      const codes = Int32Array.from(names, (name) => texts.indexOf(name));
      const slots = index.slotsOf({ texts: isPacked ? packer.pack(texts) : texts, codes });
      expect([...slots]).toEqual(names.map((name) => seen.indexOf(name)));
    }
    expect(index.names).toEqual(seen);
  });
  fc.assert(check, { numRuns: 20 });
});
