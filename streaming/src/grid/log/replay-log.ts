import { mapAhead } from "@windrow/core/pool";
import type { TimeRange } from "@windrow/core/time";
import type { ShardWriter } from "@windrow/sinks/lake";
import { splitPart } from "@windrow/sinks/parts";
import type { PaneBatch } from "../ingest/pane-batch.js";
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
