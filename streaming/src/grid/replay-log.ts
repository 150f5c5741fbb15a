import { mapAhead } from "@windrow/core/pool/map-ahead";
import type { TimeRange } from "@windrow/core/time";
import type { ShardWriter } from "@windrow/sinks/lake/shard-writer";
import { splitPart } from "@windrow/sinks/parts/part";
import type { PaneBatch } from "./pane-batch.js";
import type { Workshop } from "./workshop.js";

/** About two row groups, which fit one batch buffer. */
const SHARE_BYTES = 384 * 1024;

/** A shard's committed readings in `range`. A batch lasts until the next is asked for. */
export async function* replayLog(
  { pool, depth, batchBuffers }: Workshop,
  writer: ShardWriter,
  range: TimeRange,
  paneMs: number,
): AsyncGenerator<PaneBatch> {
  const shares = (await writer.listReadings(range)).flatMap((part) => splitPart(part, SHARE_BYTES));
  const replays = mapAhead(shares, depth, async (part) => {
    const buffer = batchBuffers.borrow();
    return { buffer, batches: await pool.run("replay", { part, range, paneMs, buffer }) };
  });
  for await (const { buffer, batches } of replays) {
    yield* batches;
    batchBuffers.giveBack(buffer);
  }
}
