import type { ReadingBatch } from "@windrow/core/columns";
import { bytesOf, copyNumbers } from "@windrow/core/copy-bytes";
import { gather } from "@windrow/core/gather";
import { floorTo } from "@windrow/core/time";

/** What a batch holds of one pane. */
export interface PaneShare {
  readonly startMs: number;
  count: number;
  earliestMs: number;
  latestMs: number;
}

/** Readings on their way from a worker to be folded: grouped by pane, in a shared buffer. */
export interface PaneBatch {
  /** The rows are these panes' readings, one pane after another. */
  readonly shares: readonly PaneShare[];
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly value: Float64Array;
  readonly sensor?: ReadingBatch["sensor"];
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
  const { shares, order } = groupByPeriod(readings.time, paneMs);
  return {
    shares,
    x: copyRows(readings.x, order, new Float64Array(buffer, columnAt(0), length)),
    y: copyRows(readings.y, order, new Float64Array(buffer, columnAt(1), length)),
    value: copyRows(readings.value, order, new Float64Array(buffer, columnAt(2), length)),
    sensor: sensor && {
      texts: sensor.texts,
      codes: copyRows(sensor.codes, order, new Int32Array(buffer, columnAt(3), length)),
    },
  };
}

/**
 * Sorts rows into periods of `periodMs`, keeping their order within each. `order` lists the rows
 * period by period, and is absent where they stand that way already.
 */
export function groupByPeriod(
  times: Float64Array,
  periodMs: number,
): { shares: PaneShare[]; order?: Int32Array } {
  if (isOneInstant(times)) {
    const [ms, count] = [times[0]!, times.length];
    return { shares: [{ startMs: floorTo(ms, periodMs), count, earliestMs: ms, latestMs: ms }] };
  }
  const byStart = new Map<number, PaneShare>();
  let runCount = 0;
  for (let row = 0; row < times.length; runCount++) {
    const startMs = floorTo(times[row]!, periodMs);
    let share = byStart.get(startMs);
    if (!share) {
      share = { startMs, count: 0, earliestMs: Infinity, latestMs: -Infinity };
      byStart.set(startMs, share);
    }
    row = tallyRun(times, row, share, startMs + periodMs);
  }
  const shares = [...byStart.values()];
  return runCount === shares.length
    ? { shares }
    : { shares, order: sortRows(times, periodMs, shares) };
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

/** As in a piece of one sweep. Each time is compared with the next, in one `memcmp`. */
function isOneInstant(times: Float64Array): boolean {
  return times.length > 0 && bytesOf(times.subarray(1)).equals(bytesOf(times.subarray(0, -1)));
}

/** Adds rows to `share` while they are in its period. Returns the first that is not. */
function tallyRun(times: Float64Array, firstRow: number, share: PaneShare, endMs: number): number {
  let { startMs, earliestMs, latestMs } = share;
  let row = firstRow;
  for (; row < times.length; row++) {
    const time = times[row]!;
    if (time === latestMs) continue;
    if (time < startMs || time >= endMs) break;
    if (time < earliestMs) earliestMs = time;
    if (time > latestMs) latestMs = time;
  }
  share.count += row - firstRow;
  share.earliestMs = earliestMs;
  share.latestMs = latestMs;
  return row;
}

function sortRows(times: Float64Array, periodMs: number, shares: PaneShare[]): Int32Array {
  const cursors = new Map<number, { next: number }>();
  let next = 0;
  for (const { startMs, count } of shares) {
    cursors.set(Math.floor(startMs / periodMs), { next });
    next += count;
  }
  const order = new Int32Array(times.length);
  for (let row = 0; row < times.length; row++) {
    order[cursors.get(Math.floor(times[row]! / periodMs))!.next++] = row;
  }
  return order;
}
