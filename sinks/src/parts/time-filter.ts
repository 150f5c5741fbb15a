import type { Column, ColumnBatch } from "@windrow/core/columns";
import { WindrowError } from "@windrow/core/errors";
import { contains, type TimeRange } from "@windrow/core/time";
import type { PartRecord } from "./part.js";

/** A row's time is the first of these that it has. */
export const TIME_KEYS = ["window_start", "time"];

/** Closes up a batch's arrays, in place, over the rows outside `range`. */
export function keepRowsIn(range: TimeRange | undefined, batch: ColumnBatch, location: string) {
  if (!isBounded(range) || batch.length === 0) return batch;
  const times = batch.columns.window_start ?? batch.columns.time;
  if (!(times instanceof Float64Array)) throw noTimes(location);
  if (areAllIn(range, times)) return batch;
  if (times.includes(Number.NaN)) throw noTimes(location);
  const rows = new Int32Array(batch.length)
    .map((_, row) => row)
    .filter((row) => contains(range, times[row]!));
  const columns = Object.entries(batch.columns).map(([name, column]) => [
    name,
    column && keepRows(column, rows),
  ]);
  return { length: rows.length, columns: Object.fromEntries(columns) } as ColumnBatch;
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

function keepRows(column: Column, rows: Int32Array): Column {
  const values = column instanceof Float64Array ? column : column.codes;
  for (let kept = 0; kept < rows.length; kept++) values[kept] = values[rows[kept]!]!;
  if (column instanceof Float64Array) return column.subarray(0, rows.length);
  return { texts: column.texts, codes: column.codes.subarray(0, rows.length) };
}

function noTimes(location: string): WindrowError {
  return new WindrowError(
    `${location} has rows with no window_start or time to select by; leave out --from and --to.`,
  );
}
