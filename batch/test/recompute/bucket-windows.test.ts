import { MAX_GROUP_SLOTS, mergeSlice, PaneSet, TileArena, TileLister } from "@windrow/core/panes";
import { parseWindowing } from "@windrow/core/time";
import { expect, test } from "vitest";
import { slideOverBlocks } from "../../src/recompute/bucket-windows.js";

const at = (column, row) =>
  column.steps ? (column.origin + column.steps[row]) / column.scale : column[row];

test("rows stay right as places that have gone are forgotten", () => {
  const length = 40_000;
  // Each pane has the second half of the places of the one before.
  const blocks = Array.from({ length: 20 }, (_, pane) => {
    const x = Float64Array.from({ length }, (_, row) => (pane * length) / 2 + row);
    return { periodStartMs: pane, x, y: new Float64Array(length), value: x.map((it) => it + pane) };
  });
  const lister = new TileLister(new TileArena(1));
  const panes = new PaneSet(lister.arena, parseWindowing(2, 1), "point");
  const size = { rows: MAX_GROUP_SLOTS, windows: 1 };

  const outline = [];
  for (const makeSlice of slideOverBlocks(panes, blocks, { fromMs: 0, toMs: 19 }, size)) {
    for (const { columns } of mergeSlice(makeSlice(lister), 0)) {
      const { window_start: startMs, x, min, count } = columns;
      outline[startMs] ??= [startMs, 0, 0];
      outline[startMs][1] += x.length;
      outline[startMs][2] += x.filter(
        (it, row) => at(count, row) === 2 && at(min, row) === it + startMs,
      ).length;
    }
  }
  expect(outline).toEqual(Array.from({ length: 19 }, (_, start) => [start, 60_000, 20_000]));
  expect(panes.places.size).toBeLessThan(200_000);
});
