import { ALL_TIME } from "@windrow/core/time";
import { expect, test } from "vitest";
import { selectRows } from "../../src/summary/select-windows.js";
import { summarizeWindows } from "../../src/summary/summarize-windows.js";
import { gridRows, makeLake } from "../test-lake.js";

const WINDOWS = [
  [
    { sensor: "a", x: 1, y: 1, variability: 2 },
    { sensor: "b", variability: 0 },
  ],
  [
    { sensor: "b", variability: 5 },
    { sensor: "a", variability: 4 },
  ],
  [
    { sensor: "c", variability: 1 },
    { sensor: "a", x: 2, y: 3, variability: 9 },
  ],
  [{ sensor: "c", variability: 3 }],
];

test.each([
  ["one thread", undefined],
  ["several threads", 1],
])("each sensor's figures and last position, on %s", async (_name, shareBytes) => {
  const selection = await selectRows([await makeLake(WINDOWS)], { starts: ALL_TIME });
  const figures = ["mean", "min", "max", "lastMs"];
  const found = await summarizeWindows(selection, { figures, withDistribution: true }, shareBytes);
  const column = (figure) => [...found.figures[figure]];
  expect(found.places).toMatchObject({ names: ["a", "b", "c"], x: [2, Number.NaN, Number.NaN] });
  expect(["mean", "min", "max"].map(column)).toEqual([
    [5, 2.5, 2],
    [2, 0, 1],
    [9, 5, 3],
  ]);
  expect(column("lastMs")).toEqual([2, 1, 3].map((window) => found.windows.startMs[window]));
  expect(
    [found.windows.count, found.windows.sum, found.windows.max].map((all) => [...all]),
  ).toEqual([
    [2, 2, 2, 1],
    [2, 9, 10, 3],
    [2, 5, 9, 3],
  ]);
  expect(found.distribution.histogram.reduce((sum, count) => sum + count)).toBe(7);
});

test.each([
  ["the same order", (rows) => rows],
  ["another order", (rows) => rows.toReversed()],
])("threads join points that they saw in %s", async (_name, reorder) => {
  const lake = await makeLake([gridRows(3, 1, (x) => x), reorder(gridRows(3, 1, (x) => 3 * x))]);
  const found = await summarizeWindows(
    await selectRows([lake], { starts: ALL_TIME }),
    { figures: ["mean"] },
    1,
  );
  expect([...found.figures.mean]).toEqual([0, 2, 4]);
});
