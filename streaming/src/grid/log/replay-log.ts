import type { PaneBatch, PaneBatching } from "@windrow/core/panes";
import { mapAhead } from "@windrow/core/pool";
import { cover, type RangeSet } from "@windrow/core/time";
import type { ShardWriter } from "@windrow/sinks/lake";
import { splitPart } from "@windrow/sinks/parts";
import { locate } from "@windrow/sinks/stores";
import type { WorkerContext } from "../worker-context.js";

/** About two row groups, which fit one batch buffer. */
const SPLIT_BYTES = 384 * 1024;

/**
 * A shard's committed readings in `wanted`, and maybe others. A batch lasts until the next is asked
 * for. Times that are taken out of `wanted` meanwhile are not read.
 */
export async function* replayLog(
  { pool, depth, batchBuffers }: WorkerContext,
  writer: ShardWriter,
  wanted: RangeSet,
  batching: () => PaneBatching,
): AsyncGenerator<PaneBatch> {
  const parts = await writer.listReadings([...wanted].reduce(cover));
  function* splits() {
    for (const { path, sizeBytes, times } of parts) {
      for (const part of splitPart(
        { location: locate(writer.lake, path), sizeBytes },
        SPLIT_BYTES,
      )) {
        const ranges = wanted.within(times);
        if (ranges.length > 0) yield { part, range: ranges.reduce(cover) };
      }
    }
  }
  const replays = mapAhead(splits(), depth, async (split) => {
    const buffer = batchBuffers.borrow();
    return { buffer, batches: await pool.run("replay", { ...split, ...batching(), buffer }) };
  });
  for await (const { buffer, batches } of replays) {
    yield* batches;
    batchBuffers.giveBack(buffer);
  }
}
