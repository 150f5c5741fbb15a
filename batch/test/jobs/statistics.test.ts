import { scratchFolder } from "@windrow/testdata/scratch";
import fc from "fast-check";
import { expect, test } from "vitest";
import { runJob } from "../../src/index.js";
import { jsonLines, printed } from "../printed.js";

function partsOf(...parts) {
  const rows = (values) => jsonLines(values.map((variability) => ({ x: 0, y: 0, variability })));
  return scratchFolder(Object.fromEntries(parts.map((values, i) => [`${i}.json`, rows(values)])));
}

test("stddev keeps its digits far from zero", async () => {
  const parts = partsOf([1e9 + 4, 1e9 + 7, 1e9 + 13], [1e9 + 16]);
  expect(await printed("stddev", parts)).toBe(`"stddev"\t${Math.sqrt(22.5)}\n`);
  const options = { sample: true };
  expect(await printed("stddev", parts, { options })).toBe(`"stddev"\t${Math.sqrt(30)}\n`);
});

test("reads the parts that Spark wrote", async () => {
  const parts = scratchFolder({
    "part-00000-a.json":
      '{"word":{"_1":505,"_2":173},"var":84}\n{"word":{"_1":5,"_2":1},"var":100}\n',
    "part-00001-a.json": "",
    ".part-00000-a.json.crc": "crc",
    _SUCCESS: "",
  });
  expect(await printed("max", parts)).toBe('"max"\t100\n');
  expect(await printed("min", parts)).toBe('"min"\t84\n');
  expect(await printed("mean", parts)).toBe('"mean"\t92\n');
});

test("stats agrees with the plain formulas, and skips nulls", async () => {
  const values = fc.array(fc.option(fc.integer({ min: -999, max: 999 }).map((n) => n / 10)));
  await fc.assert(
    fc.asyncProperty(fc.array(values), async (parts) => {
      const filled = [[1], ...parts.map((part) => [-1, ...part])];
      const all = filled.flat().filter((value) => value !== null);
      const meanOf = (numbers) => numbers.reduce((a, b) => a + b) / numbers.length;
      const mean = meanOf(all);
      expect((await runJob("stats", partsOf(...filled))).pairs).toEqual([
        ["count", all.length],
        ["max", Math.max(...all)],
        ["mean", expect.closeTo(mean, 9)],
        ["min", Math.min(...all)],
        ["stddev", expect.closeTo(Math.sqrt(meanOf(all.map((it) => (it - mean) ** 2))), 9)],
      ]);
    }),
    { numRuns: 30 },
  );
});

test("no rows have a count and nothing else", async () => {
  expect(await printed("stats", scratchFolder())).toBe('"count"\t0\n');
});

test("names a file that lacks the field", async () => {
  await expect(runJob("max", partsOf([1]), { options: { field: "speed" } })).rejects.toThrow(
    '0.json has no column "speed"',
  );
});
