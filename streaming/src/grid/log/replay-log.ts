import type { ColumnBatch, ReadingBatch } from "@windrow/core/columns";
import { mapAhead } from "@windrow/core/pool";
import type { TimeRange } from "@windrow/core/time";
import type { ShardWriter } from "@windrow/sinks/lake";
import { type Part, splitPart } from "@windrow/sinks/parts";
import { PANE_BATCH_ROW_BYTES, type PaneBatch, toPaneBatch } from "../ingest/pane-batch.js";
import type { WorkerContext } from "../worker-context.js";

/** About two row groups, which fit one batch buffer. */
const SPLIT_BYTES = 384 * 1024;

/** A shard's committed readings in `range`. A batch lasts until the next is asked for. */
export async function* replayLog(
  { pool, depth, batchBuffers }: WorkerContext,
  writer: ShardWriter,
  range: TimeRange,
  paneMs: number,
): AsyncGenerator<PaneBatch> {
  const splits = (await writer.listReadings(range)).flatMap((part) => splitPart(part, SPLIT_BYTES));
  const replays = mapAhead(splits, depth, async (part) => {
    const buffer = batchBuffers.borrow();
    return { buffer, batches: await pool.run("replay", { part, range, paneMs, buffer }) };
  });
  for await (const { buffer, batches } of replays) {
    yield* batches;
    batchBuffers.giveBack(buffer);
  }
}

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
