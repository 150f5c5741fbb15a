import fc from "fast-check";
import { expect, it } from "vitest";
import { TimeQueue } from "../../src/operators/time-queue.js";

it("gives distinct times oldest first, from a saved copy too", () => {
  fc.assert(
    fc.property(
      fc.array(fc.integer({ min: -20, max: 20 }), { maxLength: 60, size: "max" }),
      (times) => {
        const queue = new TimeQueue(new TimeQueue(times).toArray());
        const taken = [];
        while (!queue.isEmpty) taken.push(queue.take());
        expect(taken).toEqual([...new Set(times)].sort((a, b) => a - b));
      },
    ),
  );
});
