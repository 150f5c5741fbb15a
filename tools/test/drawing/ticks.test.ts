import { expect, test } from "vitest";
import { ticksFor, timeTicks } from "../../src/drawing/ticks.js";

const labelsOf = (ticks) => ticks.map(({ label }) => label);

test.each([
  [
    [-1, 1],
    ["-1", "0", "1"],
  ],
  [
    [0.1, 0.3],
    ["0.1", "0.2", "0.3"],
  ],
  [
    [57.1001, 57.1003],
    ["57.1001", "57.1002", "57.1003"],
  ],
  [
    [0, 2e12],
    ["0", "1e+12", "2e+12"],
  ],
  [
    [5_000_000.5, 5_000_001.5],
    ["5000000.5", "5000001", "5000001.5"],
  ],
])("%j is labelled %j", (extent, labels) => {
  expect(labelsOf(ticksFor("x", extent, 280))).toEqual(labels);
});

test("a small grid is labelled at its cells", () => {
  const bands = { edges: [-1.5, 1.5, 4.5], positions: [0, 3] };
  expect(labelsOf(ticksFor("x", [-1.5, 4.5], 800, bands))).toEqual(["0", "3"]);
});

test("times show the date at midnight", () => {
  const extent = [Date.parse("2017-05-08T22:50Z"), Date.parse("2017-05-09T01:10Z")];
  expect(labelsOf(timeTicks(extent, 300))).toEqual(["23:00", "2017-05-09", "01:00"]);
});
