import { expect, test } from "vitest";
import { differenceOf } from "../harness/agreement.js";

test.each([
  [0.1 + 0.2, 0.3],
  [
    { rows: 5n, sums: [1.5, 2] },
    { sums: [1.5, 2], rows: 5n },
  ],
  ["text", "text"],
])("%o agrees with %o", (actual, expected) => {
  expect(differenceOf(actual, expected)).toBeUndefined();
});

test.each([
  [0.3001, 0.3, "answer is 0.3001, not 0.3"],
  [1e12 + 1, 1e12, "answer is 1000000000001, not 1000000000000"],
  [{ sums: [1] }, { sums: [1, 2] }, "answer.sums.1 is undefined, not 2"],
  [{ extra: 1 }, {}, "answer.extra is 1, not undefined"],
  [Number.NaN, 1, "answer is NaN, not 1"],
  [1, undefined, "answer is 1, not undefined"],
])("%o differs from %o", (actual, expected, difference) => {
  expect(differenceOf(actual, expected)).toBe(difference);
});
