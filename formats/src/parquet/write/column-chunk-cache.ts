import type { ChunkSummary } from "../../encoding/part-format.js";

interface EncodedChunk {
  readonly bytes: Uint8Array;
  readonly summary: ChunkSummary;
}

/** Room for the coordinates of ten million places, or the names of a million. */
const MAX_BYTES = 24 * 1024 * 1024;
const ENTRY_OVERHEAD_BYTES = 512;

/** Column chunks that will be written again. When it is full, it starts afresh. */
export class ChunkCache {
  private readonly chunks = new Map<string, EncodedChunk>();
  private sizeBytes = 0;

  get(key: string): EncodedChunk | undefined {
    return this.chunks.get(key);
  }

  set(key: string, chunk: EncodedChunk): void {
    const entryBytes = chunk.bytes.length + ENTRY_OVERHEAD_BYTES;
    if (this.sizeBytes + entryBytes > MAX_BYTES) {
      this.chunks.clear();
      this.sizeBytes = 0;
    }
    this.chunks.set(key, chunk);
    this.sizeBytes += entryBytes;
  }
}
