import fc from "fast-check";
import { expect, test } from "vitest";
import { variability } from "../../src/statistics/extent.js";

test.each([
  [4.1, 12.3, 8.2],
  [-0.1, 0.2, 0.3],
  [1_000_000_000.1, 1_000_000_000.3, 0.2],
  [1e-9, 3.3e-9, 2.3e-9],
  [5, 5, 0],
  [Math.E, Math.PI, Math.PI - Math.E],
  [-1e300, 1e300, 2e300],
])("from %d to %d is %d", (min, max, expected) => {
  expect(variability(min, max)).toBe(expected);
});

test("decimals subtract as they would on paper", () => {
  const digits = fc.integer({ min: -1e14, max: 1e14 });
  fc.assert(
    fc.property(digits, digits, fc.nat(20), (a, b, places) => {
      const decimal = (whole) => Number(`${whole}e-${places}`);
      const [low, high] = [Math.min(a, b), Math.max(a, b)];
      expect(variability(decimal(low), decimal(high))).toBe(decimal(high - low));
    }),
  );
});
