import type { ColumnBatch, ReadingBatch } from "@windrow/core/columns";
import type { TimeRange } from "@windrow/core/time";
import type { Part } from "@windrow/sinks/parts";
import { PANE_BATCH_ROW_BYTES, type PaneBatch, toPaneBatch } from "../ingest/pane-batch.js";

export interface ReplayTask {
  readonly part: Part;
  readonly range: TimeRange;
  readonly paneMs: number;
  readonly buffer: SharedArrayBuffer;
}

/** Reads a split of the log back, ready to be folded. */
export async function replay({ part, range, paneMs, buffer }: ReplayTask): Promise<PaneBatch[]> {
  const { readColumns } = await import("@windrow/sinks/parts");
  const batches: PaneBatch[] = [];
  let usedBytes = 0;
  for await (const rows of readColumns(part, { range })) {
    batches.push(toPaneBatch(asReadings(rows), paneMs, buffer, usedBytes));
    usedBytes += rows.length * PANE_BATCH_ROW_BYTES;
  }
  return batches;
}

/** The log's columns are those of a reading. */
function asReadings({ length, columns }: ColumnBatch): ReadingBatch {
  return { ...columns, length } as ReadingBatch;
}
