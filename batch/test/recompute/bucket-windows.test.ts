import {
  MAX_GROUP_SLOTS,
  mergePanes,
  sliceWindow,
  TileArena,
  TileLister,
} from "@windrow/core/panes";
import { parseWindowing } from "@windrow/core/time";
import { expect, test } from "vitest";
import { BucketWindows } from "../../src/recompute/bucket-windows.js";

const at = (column, row) =>
  column.steps ? (column.origin + column.steps[row]) / column.scale : column[row];

test("rows stay right as places that have gone are forgotten", () => {
  const length = 40_000;
  // Each pane has the second half of the places of the one before.
  const blocks = Array.from({ length: 20 }, (_, pane) => {
    const x = Float64Array.from({ length }, (_, row) => (pane * length) / 2 + row);
    return { paneStartMs: pane, x, y: new Float64Array(length), value: x.map((it) => it + pane) };
  });
  const lister = new TileLister(new TileArena(1));
  const starts = { fromMs: 0, toMs: 19 };
  const windows = new BucketWindows(lister.arena, parseWindowing(2, 1), starts, "point");
  const outline = [];
  for (const window of windows.of(blocks)) {
    const startMs = window.times.fromMs;
    const counts = [startMs, 0, 0];
    for (let slot = 0; slot < window.places.size; slot += MAX_GROUP_SLOTS) {
      const slice = sliceWindow(lister, window, slot, MAX_GROUP_SLOTS);
      if (!slice) continue;
      const { x, min, count } = mergePanes(slice).columns;
      counts[1] += x.length;
      counts[2] += x.filter(
        (it, row) => at(count, row) === 2 && at(min, row) === it + startMs,
      ).length;
    }
    outline.push(counts);
  }
  expect(outline).toEqual(Array.from({ length: 19 }, (_, start) => [start, 60_000, 20_000]));
});
