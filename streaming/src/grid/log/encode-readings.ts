import {
  gather,
  isConstant,
  mapColumns,
  type ReadingBatch,
  type RowsToBuffer,
} from "@windrow/core/columns";
import type { PlaceKind } from "@windrow/core/places";
import { DAY_MS, firstRowOf, groupByPeriod, type TimeRange } from "@windrow/core/time";
import { type EncodedGroup, partFormat } from "@windrow/formats/encoding";
import { readingSchema, timesOfGroup } from "@windrow/sinks/lake";

/** Encoded readings, all of one day. */
export interface LogGroup {
  readonly times: TimeRange;
  readonly encoded: EncodedGroup;
}

/** The rows that the log gathers into one row group, where batches would make poor ones alone. */
export const GATHERED_ROWS = 1 << 19;

/** In a smaller row group, the dictionaries outweigh the rows. */
const MIN_GROUP_ROWS = 8192;
const MIN_ROWS_PER_NAME = 16;

/** Whether a batch, with readings on so many days, makes compact row groups by itself. */
export function fillsRowGroups({ length, sensor }: ReadingBatch, dayCount: number): boolean {
  const nameCount = sensor?.texts.length ?? 0;
  const wouldShareNames = nameCount > length / MIN_ROWS_PER_NAME && nameCount < GATHERED_ROWS / 2;
  return length >= MIN_GROUP_ROWS * dayCount && !wouldShareNames;
}

/** A row group for each day that the rows, which have the log's columns, fall in. */
export function encodeByDay({ columns }: RowsToBuffer, places: PlaceKind): LogGroup[] {
  const { periods: days, order } = groupByPeriod(columns.time as Float64Array, DAY_MS);
  return Array.from(days.endRow, (endRow, day) => {
    const firstRow = firstRowOf(days, day);
    const own = mapColumns(columns, (all) =>
      order ? gather(all, order.subarray(firstRow, endRow)) : all.subarray(firstRow, endRow),
    );
    const compact = (column: (typeof own)[string]) =>
      column instanceof Float64Array && isConstant(column) ? column[0]! : column;
    const rows = {
      length: endRow - firstRow,
      columns: { ...own, time: compact(own.time), x: compact(own.x), y: compact(own.y) },
    };
    const encoded = partFormat("parquet").encode(readingSchema(places), rows);
    return { times: timesOfGroup(encoded), encoded };
  });
}
