import {
  type CodedTexts,
  copyNumbers,
  gather,
  isConstant,
  type ReadingBatch,
} from "@windrow/core/columns";
import type { PaneRows } from "@windrow/core/panes";
import { groupByPeriod, type PeriodRows } from "./group-by-period.js";

/** Readings on their way from a worker to be folded: grouped by pane, in a shared buffer. */
export interface PaneBatch extends PaneRows {
  /** The rows are these panes' readings, one pane after another. */
  readonly periods: readonly PeriodRows[];

  readonly sensor?: CodedTexts;
}

/** Three doubles and a sensor's code, which is padded so that the next batch is aligned. */
export const PANE_BATCH_ROW_BYTES = 32;

/** Copies `readings` into `shared` at `startByte`, or into memory of their own if they overflow it. */
export function toPaneBatch(
  readings: ReadingBatch,
  paneMs: number,
  shared: SharedArrayBuffer,
  startByte = 0,
): PaneBatch {
  const { length, sensor } = readings;
  const neededBytes = length * PANE_BATCH_ROW_BYTES;
  const fits = startByte + neededBytes <= shared.byteLength;
  const buffer = fits ? shared : new ArrayBuffer(neededBytes);
  const columnAt = (index: number) => (fits ? startByte : 0) + index * length * 8;
  const { periods, order } = groupByPeriod(readings.time, paneMs);
  return {
    periods,
    hasPositions: !(Number.isNaN(readings.x[0]) && isConstant(readings.x)),
    x: copyRows(readings.x, order, new Float64Array(buffer, columnAt(0), length)),
    y: copyRows(readings.y, order, new Float64Array(buffer, columnAt(1), length)),
    value: copyRows(readings.value, order, new Float64Array(buffer, columnAt(2), length)),
    sensor: sensor && {
      texts: sensor.packed ?? sensor.texts,
      codes: copyRows(sensor.codes, order, new Int32Array(buffer, columnAt(3), length)),
    },
  };
}

/** Copies `source` into `target`, in `order` if there is one. */
function copyRows<Values extends Float64Array | Int32Array>(
  source: Values,
  order: Int32Array | undefined,
  target: Values,
): Values {
  if (order) gather(source, order, target);
  else copyNumbers(source, target);
  return target;
}
