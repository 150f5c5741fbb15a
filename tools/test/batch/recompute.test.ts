import { join } from "node:path";
import { recompute } from "@windrow/batch";
import { naiveWindows } from "@windrow/testdata/oracle";
import { scratchFolder } from "@windrow/testdata/scratch";
import fc from "fast-check";
import { expect, test } from "vitest";
import { streamReadings, windowRows } from "../streamed-lake.js";

const DEFAULTS = { windowMs: 120_000, slideMs: 20_000 };
const at = (seconds, value) => ({ time: seconds * 1000, x: 1, y: 1, value });

test.each(["parquet", "json"])("puts late readings into final %s windows", async (format) => {
  const folder = scratchFolder();
  const [early, late] = [
    [at(0, 5), at(400, 1)],
    [at(1, 9.3), at(150, 2)],
  ];
  await streamReadings(folder, "early", early, { format });
  const lake = await streamReadings(folder, "late", late, { format });
  const exact = naiveWindows([...early, ...late], DEFAULTS);
  expect(await windowRows(lake)).not.toEqual(exact);

  expect(await recompute(lake, { from: 0, to: 60_000 })).toEqual({ windows: 2, rows: 2 });
  expect(await recompute(lake)).toEqual({ windows: 12, rows: 12 });
  expect(await windowRows(lake)).toEqual(exact);
});

const coordinate = fc.constantFrom(0, 1, -2.5, 3000);
const time = fc.integer({ min: -30_000, max: 30_000 });
const value = fc.integer({ min: -999, max: 999 }).map((tenths) => tenths / 10);
const sensor = fc.constantFrom("a", "b", "é");

test.each([
  ["points", fc.record({ time, x: coordinate, y: coordinate, value }), {}],
  ["sensors", fc.record({ time, sensor, value }), { sensor: "sensor" }],
  [
    "sensors that move",
    fc.record({ time, sensor, x: coordinate, y: coordinate, value }),
    { sensor: "sensor" },
  ],
])(
  "a view of %s has the oracle's rows, for any window and slide",
  async (_kind, reading, options) => {
    const duration = fc.constantFrom(4000, 7000, 10_000, 21_000);
    const readings = fc.array(reading, { minLength: 1, size: "medium" });
    await fc.assert(
      fc.asyncProperty(readings, duration, duration, async (all, windowMs, slideMs) => {
        const folder = scratchFolder();
        const lake = await streamReadings(folder, "all", all, options);
        const output = join(folder, "view");
        await recompute(lake, { output, window: windowMs, slide: slideMs });
        expect(await windowRows(output)).toEqual(naiveWindows(all, { windowMs, slideMs }));
      }),
      { numRuns: 8 },
    );
  },
);

test("refuses other settings without a view, and a view over other files", async () => {
  const folder = scratchFolder();
  const lake = await streamReadings(folder, "all", [at(0, 1)]);
  await expect(recompute(lake, { window: "1h" })).rejects.toThrow("add -o DIR");
  await expect(recompute(lake, { output: lake })).rejects.toThrow("is not empty");
});
