import type { ColumnBatch } from "@windrow/core/columns";
import type { Json } from "@windrow/core/json";
import type { TimeRange } from "@windrow/core/time";

/** A row. Its times are epoch milliseconds. */
export type PartRecord = Record<string, Json | undefined>;

export interface ReadOptions {
  /** All of them by default. One that a part does not have is left out. */
  readonly columns?: readonly string[];
  /** Keeps the rows whose `window_start`, or else `time`, is in this range. */
  readonly range?: TimeRange;
}

/** Reads one kind of file. It may skip rows outside `range`, but need not. */
export interface TableReader {
  columns(options: ReadOptions): AsyncIterable<ColumnBatch>;
  records(options: ReadOptions): AsyncIterable<PartRecord[]>;
}

export const TIME_COLUMNS = ["window_start", "window_end", "time"];

export const NUMBER_COLUMNS = ["x", "y", "min", "max", "variability", "count", "value"];

/** Whether some column that is wanted of a typed file is not there as it is. True is a timestamp. */
export function needsInference(
  types: ReadonlyMap<string, boolean>,
  { columns }: ReadOptions,
): boolean {
  const hasLooseTime = TIME_COLUMNS.some(
    (name) => types.get(name) === false && (columns?.includes(name) ?? true),
  );
  const lacksRole = ["time", "x", "y", "value"].some(
    (name) => !types.has(name) && columns?.includes(name),
  );
  return hasLooseTime || (lacksRole && !types.has("window_start"));
}

export interface TableRequest extends ReadOptions {
  /** The cells are wanted as they are written, so no file is taken for a job's output. */
  readonly isRaw?: boolean;
  readonly delimiter?: string;
  /** The text has no header, and these are its columns. */
  readonly names?: readonly string[];
}
