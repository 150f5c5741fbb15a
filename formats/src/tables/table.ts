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
