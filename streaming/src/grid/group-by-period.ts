import { isConstant } from "@windrow/core/array-bytes";
import { floorTo } from "@windrow/core/time";

/** What a batch holds of one period. */
export interface Share {
  readonly startMs: number;
  count: number;
  earliestMs: number;
  latestMs: number;
}

/** Rows sorted by sensor visit every period in turn, so the shares last seen are kept at hand. */
const AT_HAND = 1024;

/**
 * Sorts rows into periods of `periodMs`, keeping their order within each. `order` lists the rows
 * period by period, and is absent where they stand that way already.
 */
export function groupByPeriod(
  times: Float64Array,
  periodMs: number,
): { shares: Share[]; order?: Int32Array } {
  if (isConstant(times)) {
    const [ms, count] = [times[0]!, times.length];
    return { shares: [{ startMs: floorTo(ms, periodMs), count, earliestMs: ms, latestMs: ms }] };
  }
  const sorter = new PeriodSorter(times, periodMs);
  const runCount = sorter.tally();
  const { shares } = sorter;
  return runCount === shares.length ? { shares } : { shares, order: sorter.order() };
}

let shareOfRow = new Int32Array(0);

class PeriodSorter {
  readonly shares: Share[] = [];
  private readonly indexByStart = new Map<number, number>();
  /** By the low bits of a period's number. An entry may be another period's. */
  private readonly indexAtHand = new Int32Array(AT_HAND);

  constructor(
    private readonly times: Float64Array,
    private readonly periodMs: number,
  ) {
    if (shareOfRow.length < times.length) shareOfRow = new Int32Array(2 * times.length);
  }

  /** Fills `shares`. Returns the number of runs of rows that share a period. */
  tally(): number {
    let runCount = 0;
    for (let row = 0; row < this.times.length; runCount++) {
      row = this.tallyRun(row, this.indexOf(this.times[row]!));
    }
    return runCount;
  }

  /** A counting sort, after `tally`. */
  order(): Int32Array {
    const { shares } = this;
    const cursors = new Int32Array(shares.length);
    for (let index = 1; index < shares.length; index++) {
      cursors[index] = cursors[index - 1]! + shares[index - 1]!.count;
    }
    const order = new Int32Array(this.times.length);
    const indices = shareOfRow;
    for (let row = 0; row < order.length; row++) order[cursors[indices[row]!]!++] = row;
    return order;
  }

  private indexOf(ms: number): number {
    const period = Math.floor(ms / this.periodMs);
    const startMs = period * this.periodMs;
    const hand = period & (AT_HAND - 1);
    const guess = this.indexAtHand[hand]!;
    if (guess < this.shares.length && this.shares[guess]!.startMs === startMs) return guess;
    let index = this.indexByStart.get(startMs);
    if (index === undefined) {
      index = this.shares.push({ startMs, count: 0, earliestMs: ms, latestMs: ms }) - 1;
      this.indexByStart.set(startMs, index);
    }
    this.indexAtHand[hand] = index;
    return index;
  }

  /** Adds rows to a share while they are in its period. Returns the first that is not. */
  private tallyRun(firstRow: number, index: number): number {
    const { times } = this;
    const indices = shareOfRow;
    const share = this.shares[index]!;
    const { startMs } = share;
    const endMs = startMs + this.periodMs;
    let row = firstRow;
    for (; row < times.length; row++) {
      const time = times[row]!;
      if (time < startMs || time >= endMs) break;
      if (time < share.earliestMs) share.earliestMs = time;
      if (time > share.latestMs) share.latestMs = time;
      indices[row] = index;
    }
    share.count += row - firstRow;
    return row;
  }
}
