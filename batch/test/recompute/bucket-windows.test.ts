import { parseWindowing } from "@windrow/core/time";
import { expect, test } from "vitest";
import { BucketWindows } from "../../src/recompute/bucket-windows.js";

test("rows stay right as places that have gone are forgotten", () => {
  const length = 40_000;
  // Each pane has the second half of the places of the one before.
  const blocks = Array.from({ length: 20 }, (_, pane) => {
    const x = Float64Array.from({ length }, (_, row) => (pane * length) / 2 + row);
    return { paneStartMs: pane, x, y: new Float64Array(length), value: x.map((it) => it + pane) };
  });
  const windows = new BucketWindows(parseWindowing(2, 1), { fromMs: 0, toMs: 19 }, false);
  const outline = [];
  for (const [startMs, { columns }] of windows.of(blocks)) {
    const { x, min, count } = columns;
    const shared = x.filter((it, row) => count[row] === 2 && min[row] === it + startMs);
    outline.push([startMs, x.length, shared.length]);
  }
  expect(outline).toEqual(Array.from({ length: 19 }, (_, start) => [start, 60_000, 20_000]));
});
