import fc from "fast-check";
import { expect, test } from "vitest";
import { RangeSet } from "../../src/time/range-set.js";

const between = (from, to) => Array.from({ length: Math.max(0, to - from) }, (_, n) => from + n);

test("it behaves as a set of whole numbers, in the fewest ranges", () => {
  const step = fc.tuple(fc.constantFrom("add", "delete"), fc.nat(30), fc.nat(30));
  fc.assert(
    fc.property(fc.array(step), fc.nat(30), (steps, probe) => {
      const [ranges, plain] = [new RangeSet(), new Set()];
      for (const [action, fromMs, toMs] of steps) {
        ranges[action]({ fromMs, toMs });
        for (const time of between(fromMs, toMs)) plain[action](time);
      }
      const times = [...plain].sort((a, b) => a - b);
      expect([...ranges].flatMap(({ fromMs, toMs }) => between(fromMs, toMs))).toEqual(times);
      expect([...ranges]).toHaveLength(times.filter((time) => !plain.has(time - 1)).length);
      expect(ranges.firstFrom(probe)).toBe(times.find((time) => time >= probe) ?? Infinity);
    }),
  );
});
