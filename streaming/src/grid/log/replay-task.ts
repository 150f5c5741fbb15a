import { type ColumnBatch, type ReadingBatch, SharedSpace } from "@windrow/core/columns";
import { type PaneBatch, type PaneBatching, toPaneBatch } from "@windrow/core/panes";
import type { TimeRange } from "@windrow/core/time";
import type { Part } from "@windrow/sinks/parts";

export interface ReplayTask extends PaneBatching {
  readonly part: Part;
  readonly range: TimeRange;

  readonly buffer: SharedArrayBuffer;
}

/** Reads a split of the log back, ready to be folded. */
export async function replay({
  part,
  range,
  buffer,
  ...batching
}: ReplayTask): Promise<PaneBatch[]> {
  const { readColumns } = await import("@windrow/sinks/parts");
  const batches: PaneBatch[] = [];
  const space = new SharedSpace(buffer);
  for await (const rows of readColumns(part, { range })) {
    batches.push(toPaneBatch(asReadings(rows), batching, space));
  }
  return batches;
}

/** The log's columns are those of a reading. */
function asReadings({ length, columns }: ColumnBatch): ReadingBatch {
  return { ...columns, length } as ReadingBatch;
}
