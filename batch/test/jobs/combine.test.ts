import { scratchFolder } from "@windrow/testdata/scratch";
import fc from "fast-check";
import { expect, test } from "vitest";
import { numberText } from "../../src/encoding/number-text.js";
import { Job, runJob } from "../../src/index.js";
import { jsonLines, printed } from "../printed.js";

const FOLDS = {
  mean: (values) => values.reduce((a, b) => a + b) / values.length,
  max: (values) => Math.max(...values),
  min: (values) => Math.min(...values),
};

class PlainCombine extends Job {
  input = "records";
  fold = FOLDS[this.option("using", "mean")];
  *mapper(_key, { sensor, x, y, variability }) {
    yield [sensor ?? [x, y], variability];
  }
  *reducer(place, values) {
    yield [place, this.fold([...values])];
  }
}

function folderOf(parts) {
  return scratchFolder(Object.fromEntries(parts.map((rows, i) => [`${i}.json`, jsonLines(rows)])));
}

const coordinate = fc.constantFrom(0, 1, 10, 100, 1.5, -1, -12.25, 2, 1e-7);
const variability = fc.integer({ min: -50, max: 50 });

test.each([
  ["points", fc.record({ x: coordinate, y: coordinate, variability })],
  ["sensors", fc.record({ sensor: fc.constantFrom("a", "é", "a\tb", "10"), variability })],
])("prints what a row-at-a-time job prints, byte for byte, for %s", async (_kind, row) => {
  const parts = fc.array(fc.array(row, { size: "medium" }), { maxLength: 4 });
  await fc.assert(
    fc.asyncProperty(parts, fc.constantFrom("mean", "max", "min"), async (rows, using) => {
      const folder = folderOf([...rows, ...rows]);
      const options = { options: { using } };
      expect(await printed("combine", folder, options)).toBe(
        await printed(PlainCombine, folder, options),
      );
    }),
    { numRuns: 30 },
  );
});

test("merges the strips of several mappers, whether or not they have the same places", async () => {
  const grid = (height, offset) =>
    Array.from({ length: 200 * height }, (_, cell) => ({
      x: Math.floor(cell / height),
      y: offset + (cell % height),
      variability: (cell * 7 + height) % 100,
    }));
  for (const parts of [
    [grid(200, 0), grid(200, 0)],
    [grid(200, 0), grid(190, 50)],
  ]) {
    const folder = folderOf(parts);
    const lines = await printed("combine", folder, { workers: 2 });
    expect(lines === (await printed(PlainCombine, folder))).toBe(true);
  }
});

test.each([
  [[0.1, 0.2], 0.15],
  [[0.1, 0.2, 0.3], 0.2],
  [[1, 1, 2], 4 / 3],
  [[0.1 + 0.2], 0.30000000000000004],
  [[1e-9, 3e-9], 2e-9],
  [[1e9, 1e9, 1e9 + 1], (3e9 + 1) / 3],
])("gives the mean of %j as %d", async (values, mean) => {
  const folder = folderOf([values.map((variability) => ({ x: 1, y: 2, variability }))]);
  expect(await printed("combine", folder)).toBe(`[1, 2]\t${numberText(mean)}\n`);
});

test("refuses a row with no place", async () => {
  const folder = folderOf([
    [
      { x: 1, y: 1, variability: 1 },
      { x: 1, variability: 1 },
    ],
  ]);
  await expect(runJob("combine", folder)).rejects.toThrow("0.json has rows with no place");
});
