import type { ColumnBatch } from "@windrow/core/columns";
import type { PartRecord } from "./table.js";

/** Gathers rows whose values are as the text had them, one at a time or in runs. */
export interface RowCollector<Batch> {
  /** Whether to take its rows now, without waiting for the end of a block. */
  readonly isFull: boolean;
  addRecord(record: PartRecord): void;
  /** Keeps nothing of `rows`, which have no nulls. */
  addRows(rows: ColumnBatch): void;
  /** The rows so far. Adding more may overwrite them. */
  take(): Batch;
}
