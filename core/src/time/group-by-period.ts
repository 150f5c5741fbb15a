import { copyNumbers, isConstant } from "../columns/bytes.js";
import { countingTo, gather } from "../columns/typed-arrays.js";
import { periodKernel } from "./period-kernel.js";

/** The periods that some rows fall in, by column and in order of time. */
export interface Periods {
  readonly startMs: Float64Array;
  /** Where each period's rows end, once the rows are sorted by period. */
  readonly endRow: Int32Array;
  readonly latestMs: Float64Array;
}

/** A counting sort may have this many buckets beyond a few for each row. */
const FREE_BUCKETS = 1 << 16;

/**
 * Sorts rows into periods of `periodMs`, keeping their order within each. `order` lists the rows
 * period by period, and is absent where they stand that way already.
 */
export function groupByPeriod(
  times: Float64Array,
  periodMs: number,
): { periods: Periods; order?: Int32Array } {
  if (isConstant(times)) {
    const periods = findPeriods(times.subarray(0, 1), periodMs)!;
    return { periods: { ...periods, endRow: Int32Array.of(times.length) } };
  }
  const periods = findPeriods(times, periodMs);
  if (periods) return { periods };
  const order = sortByPeriod(times, periodMs);
  return { periods: findPeriods(gather(times, order), periodMs)!, order };
}

/** The first row of a period, or the number of rows if `period` is past the last. */
export function firstRowOf({ endRow }: Periods, period: number): number {
  return period === 0 ? 0 : endRow[period - 1]!;
}

/** Undefined unless the rows are sorted by period. */
function findPeriods(times: Float64Array, periodMs: number): Periods | undefined {
  const { byteLength: size, length } = times;
  const { kernel, at } = periodKernel({
    times: size,
    starts: size,
    latests: size,
    endRows: size / 2,
  });
  const { buffer } = kernel.memory;
  copyNumbers(times, new Float64Array(buffer, at.times, length));
  const count = kernel.findPeriods(at.times, length, periodMs, at.starts, at.latests, at.endRows);
  if (count < 0) return undefined;
  return {
    startMs: new Float64Array(buffer, at.starts, count).slice(),
    endRow: new Int32Array(buffer, at.endRows, count).slice(),
    latestMs: new Float64Array(buffer, at.latests, count).slice(),
  };
}

/** A stable counting sort, unless the times are spread too thinly for one. */
function sortByPeriod(times: Float64Array, periodMs: number): Int32Array {
  const numbers = new Float64Array(times.length);
  let [least, greatest] = [Infinity, -Infinity];
  for (let row = 0; row < times.length; row++) {
    const number = Math.floor(times[row]! / periodMs);
    numbers[row] = number;
    if (number < least) least = number;
    if (number > greatest) greatest = number;
  }
  if (greatest - least > 8 * times.length + FREE_BUCKETS) {
    return countingTo(times.length).sort((a, b) => numbers[a]! - numbers[b]! || a - b);
  }
  const cursors = new Int32Array(greatest - least + 2);
  for (let row = 0; row < times.length; row++) cursors[(numbers[row]! - least + 1) | 0]!++;
  for (let bucket = 1; bucket < cursors.length; bucket++) cursors[bucket]! += cursors[bucket - 1]!;
  const order = new Int32Array(times.length);
  for (let row = 0; row < times.length; row++) order[cursors[(numbers[row]! - least) | 0]!++] = row;
  return order;
}

/** Periods with no long gap between them. */
export interface PeriodRun {
  /** The latest times of the first period and of the last. */
  readonly fromMs: number;
  readonly toMs: number;
  readonly count: number;
  /** The most rows in one period. */
  readonly peak: number;
}

/** Cuts periods wherever the latest times of two neighbours are more than `maxGapMs` apart. */
export function runsOf({ latestMs, endRow }: Periods, maxGapMs: number): PeriodRun[] {
  const runs: PeriodRun[] = [];
  for (let period = 0, row = 0; period < latestMs.length; ) {
    const [fromMs, firstRow] = [latestMs[period]!, row];
    let peak = 0;
    do {
      peak = Math.max(peak, endRow[period]! - row);
      row = endRow[period++]!;
    } while (period < latestMs.length && latestMs[period]! - latestMs[period - 1]! <= maxGapMs);
    runs.push({ fromMs, toMs: latestMs[period - 1]!, count: row - firstRow, peak });
  }
  return runs;
}
