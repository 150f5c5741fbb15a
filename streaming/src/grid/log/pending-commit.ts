import type { Json } from "@windrow/core/json";
import { addCounts, NO_COUNTS, type ReadingCounts, type ShardWriter } from "@windrow/sinks/lake";
import type { Positions } from "../../sources/source.js";
import type { ParsedChunk } from "../ingest/parse-chunks.js";
import type { WorkerContext } from "../worker-context.js";
import { ReadingsLog } from "./readings-log.js";

/** What a shard has read since its last commit: the log's files, the positions and the counts. */
export class PendingCommit {
  counts = NO_COUNTS;
  isEmpty = true;
  private positions = new Map<string, Json>();
  private readonly log: ReadingsLog;

  constructor(writer: ShardWriter, pool: WorkerContext["pool"]) {
    this.log = new ReadingsLog(writer, pool);
  }

  /** Whether it came from a source with no positions, such as a socket. */
  get cannotBeReadAgain(): boolean {
    return !this.isEmpty && this.positions.size === 0;
  }

  async add({ positions, rejections, content }: ParsedChunk, late: number): Promise<void> {
    const readings = content?.readingCount;
    const counts = { readings, late, missing: content?.missing, rejected: rejections.length };
    this.counts = addCounts(this.counts, counts);
    this.isEmpty = false;
    for (const [key, position] of positions) this.positions.set(key, position);
    await this.log.append(content?.logged ?? [], rejections);
  }

  /** Stages the files, and hands over the rest for the commit. */
  async take(): Promise<{ positions: Positions; counts: ReadingCounts }> {
    const { positions, counts } = this;
    this.positions = new Map();
    this.counts = NO_COUNTS;
    this.isEmpty = true;
    await this.log.flush();
    return { positions, counts };
  }
}
