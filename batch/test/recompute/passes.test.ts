import { expect, test } from "vitest";
import { planPasses } from "../../src/recompute/plan-passes.js";

test("passes share out the windows, and each has every part that its windows need", () => {
  const readings = Array.from({ length: 30 }, (_, index) => ({
    times: { fromMs: 10 * index, toMs: 10 * index + 10 },
    sizeBytes: 1,
  }));
  const passes = planPasses(
    { windowMs: 20, slideMs: 10 },
    { fromMs: -10, toMs: 290 },
    readings,
    10,
  );
  const outline = passes.map(({ plan, readings }) => [
    [plan.starts.fromMs, plan.starts.toMs],
    [readings[0].times.fromMs, readings.at(-1).times.toMs],
  ]);
  expect(outline).toEqual([
    [
      [-10, 100],
      [0, 110],
    ],
    [
      [100, 200],
      [100, 210],
    ],
    [
      [200, 290],
      [200, 300],
    ],
  ]);
});
