import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { KeyIndex } from "../../../src/operators/keyed/key-index.js";
import { bucketOf, compareKeys } from "../../../src/operators/keyed/keys.js";

describe("keys", () => {
  it.each([
    [[3, 4], [3, 4], true],
    [{ a: 1, b: [2] }, { b: [2], a: 1 }, true],
    [[0, NaN], [-0, NaN], true],
    [new Date(5), new Date(5), true],
    [new Date(5), new Date(6), false],
    [1, "1", false],
    [[1], ["1"], false],
    [["a,b"], ["a", "b"], false],
    [null, undefined, false],
    [[], {}, false],
    [{ a: undefined }, { b: undefined }, false],
  ])("%j and %j are one: %j", (a, b, isSame) => {
    const index = new KeyIndex();
    expect(index.slotOf(a) === index.slotOf(b)).toBe(isSame);
  });

  it("cannot be what has no fields to compare", () => {
    const index = new KeyIndex();
    index.slotOf({});
    index.slotOf("first");
    expect(() => index.slotOf(new Set([1]))).toThrow(/A Set cannot be a key/);
  });

  it("keep their slots as others come and go, in one bucket too", () => {
    const keys = [[7], bucketOf([7]), [true], ["true"], undefined, "a"];
    fc.assert(
      fc.property(
        fc.array(fc.tuple(fc.nat(5), fc.boolean()), { maxLength: 40, size: "max" }),
        (steps) => {
          const index = new KeyIndex();
          const slots = new Map();
          for (const [at, isRemoved] of steps) {
            const slot = index.slotOf(structuredClone(keys[at]));
            if (slots.has(at)) expect(slot).toBe(slots.get(at));
            else expect([...slots.values()]).not.toContain(slot);
            expect(index.keys[slot]).toEqual(keys[at]);
            slots.set(at, slot);
            if (isRemoved && slots.delete(at)) index.remove(slot);
          }
        },
      ),
    );
  });

  it("sort by value, with nulls last", () => {
    expect([10, "x", null, 2, "a", -1].sort(compareKeys)).toEqual([-1, 2, 10, "a", "x", null]);
    expect([[2, "b"], [10], [2, "a"], [2]].sort(compareKeys)).toEqual([
      [2],
      [2, "a"],
      [2, "b"],
      [10],
    ]);
  });
});
