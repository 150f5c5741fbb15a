import { toTextColumn } from "@windrow/core/columns";
import {
  type PaneSet,
  type SliceMaker,
  type SliceSize,
  sliceWindows,
  toPaneBatch,
} from "@windrow/core/panes";
import { ALL_TIME, firstStartEndingAfter, type TimeRange } from "@windrow/core/time";
import type { Block } from "./blocks.js";

/**
 * Slides a window over one bucket's readings, which come in order of period. It holds only the panes
 * of one window and one period.
 */
export function* slideOverBlocks(
  panes: PaneSet,
  blocks: Iterable<Block>,
  starts: TimeRange,
  size: SliceSize,
): Generator<SliceMaker> {
  const { windowing } = panes;
  let { fromMs } = starts;
  function* windowsEndingBy(endMs: number) {
    const toMs = Math.min(starts.toMs, firstStartEndingAfter(windowing, endMs));
    if (toMs <= fromMs) return;
    yield* sliceWindows(panes, { fromMs, toMs }, size);
    fromMs = toMs;
    panes.drop({ fromMs: -Infinity, toMs });
    panes.forgetUnusedPlaces();
  }

  try {
    for (const { periodStartMs, time, sensor, ...columns } of blocks) {
      yield* windowsEndingBy(periodStartMs);
      const { length } = columns.value;
      const readings = {
        ...columns,
        length,
        sensor: sensor && toTextColumn(sensor.texts, sensor.codes),
        time: time ?? new Float64Array(length).fill(periodStartMs),
      };

      panes.add(toPaneBatch(readings, panes.batching), [ALL_TIME]);
    }
    yield* windowsEndingBy(Infinity);
  } finally {
    panes.drop(ALL_TIME);
  }
}
