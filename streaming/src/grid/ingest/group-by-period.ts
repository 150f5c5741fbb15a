import { isConstant } from "@windrow/core/columns";
import { floorTo } from "@windrow/core/time";

/** What a batch holds of one period. */
export interface PeriodRows {
  readonly startMs: number;
  count: number;
  earliestMs: number;
  latestMs: number;
}

/** Rows sorted by sensor visit every period in turn, so recent periods are cached. */
const CACHED_PERIODS = 1024;

/**
 * Sorts rows into periods of `periodMs`, keeping their order within each. `order` lists the rows
 * period by period, and is absent where they stand that way already.
 */
export function groupByPeriod(
  times: Float64Array,
  periodMs: number,
): { periods: PeriodRows[]; order?: Int32Array } {
  if (isConstant(times)) {
    const [ms, count] = [times[0]!, times.length];
    return { periods: [{ startMs: floorTo(ms, periodMs), count, earliestMs: ms, latestMs: ms }] };
  }
  const sorter = new PeriodSorter(times, periodMs);
  const runCount = sorter.count();
  const { periods } = sorter;
  return runCount === periods.length ? { periods } : { periods, order: sorter.order() };
}

let periodOfRow = new Int32Array(0);

class PeriodSorter {
  readonly periods: PeriodRows[] = [];
  private readonly indexByStart = new Map<number, number>();
  /** By the low bits of a period's number. An entry may be another period's. */
  private readonly cachedIndexes = new Int32Array(CACHED_PERIODS);

  constructor(
    private readonly times: Float64Array,
    private readonly periodMs: number,
  ) {
    if (periodOfRow.length < times.length) periodOfRow = new Int32Array(2 * times.length);
  }

  /** Fills `periods`. Returns the number of runs of rows that share a period. */
  count(): number {
    let runCount = 0;
    for (let row = 0; row < this.times.length; runCount++) {
      row = this.countRun(row, this.indexOf(this.times[row]!));
    }
    return runCount;
  }

  /** A counting sort, after `count`. */
  order(): Int32Array {
    const { periods } = this;
    const cursors = new Int32Array(periods.length);
    for (let index = 1; index < periods.length; index++) {
      cursors[index] = cursors[index - 1]! + periods[index - 1]!.count;
    }
    const order = new Int32Array(this.times.length);
    const indices = periodOfRow;
    for (let row = 0; row < order.length; row++) order[cursors[indices[row]!]!++] = row;
    return order;
  }

  private indexOf(ms: number): number {
    const period = Math.floor(ms / this.periodMs);
    const startMs = period * this.periodMs;
    const cacheSlot = period & (CACHED_PERIODS - 1);
    const guess = this.cachedIndexes[cacheSlot]!;
    if (guess < this.periods.length && this.periods[guess]!.startMs === startMs) return guess;
    let index = this.indexByStart.get(startMs);
    if (index === undefined) {
      index = this.periods.push({ startMs, count: 0, earliestMs: ms, latestMs: ms }) - 1;
      this.indexByStart.set(startMs, index);
    }
    this.cachedIndexes[cacheSlot] = index;
    return index;
  }

  /** Adds rows to a period while they lie in it. Returns the first that is not. */
  private countRun(firstRow: number, index: number): number {
    const { times } = this;
    const indices = periodOfRow;
    const period = this.periods[index]!;
    const { startMs } = period;
    const endMs = startMs + this.periodMs;
    let row = firstRow;
    for (; row < times.length; row++) {
      const time = times[row]!;
      if (time < startMs || time >= endMs) break;
      if (time < period.earliestMs) period.earliestMs = time;
      if (time > period.latestMs) period.latestMs = time;
      indices[row] = index;
    }
    period.count += row - firstRow;
    return row;
  }
}
