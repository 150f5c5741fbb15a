import { type ColumnBatch, gather, mapColumns } from "@windrow/core/columns";
import { WindrowError } from "@windrow/core/errors";
import { contains, type TimeRange } from "@windrow/core/time";
import type { PartRecord } from "./table.js";

/** A row's time is the first of these that it has. */
export const TIME_KEYS = ["window_start", "time"];

/** Closes up a batch's arrays, in place, over the rows outside `range`. */
export function keepRowsIn(range: TimeRange | undefined, batch: ColumnBatch, location: string) {
  if (!isBounded(range) || batch.length === 0) return batch;
  const times = batch.columns.window_start ?? batch.columns.time;
  if (!(times instanceof Float64Array)) throw noTimes(location);
  if (areAllIn(range, times)) return batch;
  const rows = rowsIn(range, times);
  if (!rows) throw noTimes(location);
  const { length } = rows;
  const columns = mapColumns(batch.columns, (all) => gather(all, rows, all).subarray(0, length));
  return { length, columns };
}

export function keepRecordsIn(range: TimeRange | undefined, rows: PartRecord[], location: string) {
  if (!isBounded(range)) return rows;
  return rows.filter((record) => {
    const ms = record.window_start ?? record.time;
    if (typeof ms !== "number") throw noTimes(location);
    return contains(range, ms);
  });
}

export function isBounded(range: TimeRange | undefined): range is TimeRange {
  return range !== undefined && (range.fromMs > -Infinity || range.toMs < Infinity);
}

function areAllIn({ fromMs, toMs }: TimeRange, times: Float64Array): boolean {
  let row = 0;
  while (row < times.length && fromMs <= times[row]! && times[row]! < toMs) row++;
  return row === times.length;
}

/** Undefined if a row has no time. */
function rowsIn({ fromMs, toMs }: TimeRange, times: Float64Array): Int32Array | undefined {
  const rows = new Int32Array(times.length);
  let count = 0;
  for (let row = 0; row < times.length; row++) {
    const time = times[row]!;
    if (Number.isNaN(time)) return undefined;
    if (fromMs <= time && time < toMs) rows[count++] = row;
  }
  return rows.subarray(0, count);
}

export function noTimes(location: string): WindrowError {
  return new WindrowError(
    `${location} has rows with no window_start or time to select by; leave out --from and --to.`,
  );
}
