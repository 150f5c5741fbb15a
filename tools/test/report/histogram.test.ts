import fc from "fast-check";
import { expect, test } from "vitest";
import { histogramOf } from "../../src/report/histogram.js";
import { countValues, emptyHistogram } from "../../src/summary/float-histogram.js";

function histogram(values) {
  const counts = emptyHistogram();
  countValues(counts, Float64Array.from(values));
  return histogramOf(counts);
}

test("values of three digits fall in their exact bins", () => {
  const wholes = fc.array(fc.integer({ min: 0, max: 999 }), { minLength: 1 });
  fc.assert(
    fc.property(wholes, fc.constantFrom(1, 10, 100), (numbers, scale) => {
      const { binWidth, counts, beyond } = histogram(numbers.map((whole) => whole / scale));
      const bins = numbers.map((whole) => Math.floor(whole / scale / binWidth + 1e-9));
      expect(counts).toEqual(counts.map((_, bin) => bins.filter((at) => at === bin).length));
      expect(beyond).toBe(bins.filter((at) => at >= counts.length).length);
    }),
    { numRuns: 30 },
  );
});

test("outliers are counted apart, and do not widen the bins", () => {
  const values = Array.from({ length: 1000 }, (_, at) => (at % 30) / 10);
  expect(histogram([...values, 1e9, 1e300])).toMatchObject({ binWidth: 0.1, beyond: 2 });
});

test("all zeros are one bar", () => {
  expect(histogram([0, 0, Number.NaN]).counts[0]).toBe(2);
});
