import { sum } from "@windrow/core/aggregators";
import { gather } from "@windrow/core/columns";
import type { ColumnSummary } from "@windrow/core/statistics";
import { groupByPeriod, type Periods, type TimeRange } from "@windrow/core/time";
import { type Rows, windowAt } from "./window-rows.js";
/** The windows that some rows belong to, by column and in order. */
export interface WindowSeries {
  readonly startMs: Float64Array;
  /** Undefined if there are none. */
  readonly first: TimeRange | undefined;
  readonly last: TimeRange | undefined;
  /** Of each window's values, if they were asked for. Otherwise they are empty. */
  readonly count: Float64Array;
  readonly sum: Float64Array;
  readonly max: Float64Array;
}

const NO_VALUES = new Float64Array(0);

/** The windows of one batch. Given the `summary` of its values, their totals too. */
export function seriesOf(
  windows: NonNullable<Rows["windows"]>,
  values: Float64Array,
  summary?: ColumnSummary,
): WindowSeries {
  const { periods, order } = groupByPeriod(windows.startMs, 1);
  const [first, last] = [0, values.length - 1].map((at) => windowAt(windows, order?.[at] ?? at));
  const series = {
    startMs: periods.latestMs,
    first,
    last,
    count: NO_VALUES,
    sum: NO_VALUES,
    max: NO_VALUES,
  };
  if (!summary) return series;
  if (series.startMs.length === 1) {
    const [count, , max] = summary.extremes;
    return {
      ...series,
      count: Float64Array.of(count),
      sum: Float64Array.of(sum.result(summary.total)),
      max: Float64Array.of(max),
    };
  }
  const sorted = order ? gather(values, order) : values;
  return { ...series, ...totalByPeriod(periods, { sum: sorted, max: sorted }) };
}

export function joinSeries(all: readonly WindowSeries[]): WindowSeries {
  const join = (name: "startMs" | "count" | "sum" | "max") =>
    concatNumbers(all.map((series) => series[name]));
  const { periods, order } = groupByPeriod(join("startMs"), 1);
  const inOrder = (values: Float64Array) => (order ? gather(values, order) : values);
  const ends = all
    .flatMap(({ first, last }) => (first && last ? [first, last] : []))
    .sort((a, b) => a.fromMs - b.fromMs);
  const count = join("count");
  const totals =
    count.length === 0
      ? { count, sum: count, max: count }
      : totalByPeriod(periods, {
          count: inOrder(count),
          sum: inOrder(join("sum")),
          max: inOrder(join("max")),
        });
  return { startMs: periods.latestMs, first: ends[0], last: ends.at(-1), ...totals };
}

/** Without `count`, each row is one value, or a null. */
function totalByPeriod(
  { endRow }: Periods,
  rows: { count?: Float64Array; sum: Float64Array; max: Float64Array },
) {
  const [count, total, max] = [
    new Float64Array(endRow.length),
    new Float64Array(endRow.length),
    new Float64Array(endRow.length),
  ];
  for (let period = 0, row = 0; period < endRow.length; period++) {
    for (; row < endRow[period]!; row++) {
      if (Number.isNaN(rows.sum[row])) continue;
      count[period]! += rows.count?.[row] ?? 1;
      total[period]! += rows.sum[row]!;
      max[period] = Math.max(max[period]!, rows.max[row]!);
    }
  }
  return { count, sum: total, max };
}

function concatNumbers(arrays: readonly Float64Array[]): Float64Array {
  const all = new Float64Array(arrays.reduce((length, array) => length + array.length, 0));
  let at = 0;
  for (const array of arrays) {
    all.set(array, at);
    at += array.length;
  }
  return all;
}
