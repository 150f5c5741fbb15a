import { expect, test } from "vitest";
import { naiveWindows } from "../src/oracle.js";

const at = (time, value) => ({ time, x: 1, y: 2, value });
const spans = (rows) => rows.map((row) => [row.window_start, row.window_end, row.count]);

test("puts a reading in each window that holds it, before 1970 too", () => {
  const rows = naiveWindows([at(-1, 5), at(0, 9), at(20, 7)], { windowMs: 40, slideMs: 20 });
  expect(spans(rows)).toEqual([
    [-40, 0, 1],
    [-20, 20, 2],
    [0, 40, 2],
    [20, 60, 1],
  ]);
});

test("leaves out a reading that falls between windows", () => {
  const rows = naiveWindows([at(9, 1), at(10, 1)], { windowMs: 10, slideMs: 30 });
  expect(spans(rows)).toEqual([[0, 10, 1]]);
});

test.each([
  [4.1, 12.3, 8.2],
  [-0.1, 0.2, 0.3],
  [1200, 1200, 0],
  [1e-7, 3e-7, 2e-7],
  [0.1, 1 / 3, 1 / 3 - 0.1],
])("gives %d and %d a variability of %d", (min, max, variability) => {
  const [row] = naiveWindows([at(0, max), at(1, min)], { windowMs: 10, slideMs: 10 });
  expect(row).toMatchObject({ min, max, variability });
});

test("groups named sensors by name, at the middle of their positions", () => {
  const readings = [
    { time: 0, sensor: "b", value: 1 },
    { time: 0, sensor: "a", x: 0, y: 4, value: 1 },
    { time: 1, sensor: "a", x: 3, y: 4, value: 1 },
  ];
  expect(naiveWindows(readings, { windowMs: 10, slideMs: 10 })).toMatchObject([
    { sensor: "a", x: 1.5, y: 4, count: 2 },
    { sensor: "b", x: null, y: null, count: 1 },
  ]);
});
