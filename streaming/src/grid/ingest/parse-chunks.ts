import type { PaneBatching } from "@windrow/core/panes";
import { mapAhead } from "@windrow/core/pool";
import type { ReadingsPayload } from "@windrow/formats/readings";
import type { Chunk, Positions } from "../../sources/source.js";
import type { Rejection } from "../log/readings-log.js";
import type { WorkerContext } from "../worker-context.js";
import type { Ingested, IngestTask } from "./ingest-task.js";

export interface ParsedChunk {
  readonly positions: Positions;
  readonly rejections: readonly Rejection[];
  /** Absent where the chunk had no records. */
  readonly content?: Ingested & { readonly input: string };
}

/** Parses a scan's chunks on the workers, in order. One lasts until the next is asked for. */
export async function* parseChunks(
  { pool, depth, batchBuffers }: WorkerContext,
  chunks: AsyncIterable<Chunk<ReadingsPayload>>,
  lake: () => PaneBatching & Pick<IngestTask, "places">,
): AsyncGenerator<ParsedChunk> {
  const parsedChunks = mapAhead(chunks, depth, async ({ records, rejected = [], positions }) => {
    if (!records) return { parsed: { positions, rejections: rejected } };
    const { input, payload, stampMs } = records;
    const buffer = batchBuffers.borrow();
    const ingested = await pool.run("ingest", { ...lake(), payload, stampMs, buffer });
    const unparsed = ingested.rejected.map(({ line, text, reason }) => {
      return { origin: records.originOf(line), text, reason };
    });
    records.release();
    const rejections = [...rejected, ...unparsed];
    return { parsed: { positions, rejections, content: { ...ingested, input } }, buffer };
  });
  for await (const { parsed, buffer } of parsedChunks) {
    yield parsed;
    if (buffer) batchBuffers.giveBack(buffer);
  }
}
