import type { ColumnBatch } from "@windrow/core/columns";
import { overlaps } from "@windrow/core/time";
import {
  type ByteRange,
  beginsIn,
  type PartReader,
  type PartRecord,
  type ReadOptions,
} from "../parts/part.js";
import { toRecords } from "../parts/to-records.js";
import type { Snapshot } from "../stores/snapshot.js";
import type { Footer } from "./footer.js";
import { GroupDecoder } from "./group-decoder.js";

/** Each read in progress has a decoder to itself. Keeping them keeps their memory warm. */
const idleDecoders: GroupDecoder[] = [];

/** Reads the Parquet files that we write, straight from their pages into typed arrays. */
export class OwnParquetReader implements PartReader {
  constructor(
    private readonly file: Snapshot,
    private readonly footer: Footer,
    private readonly share: ByteRange,
  ) {}

  async *columns({ columns, range }: ReadOptions): AsyncGenerator<ColumnBatch> {
    const decoder = idleDecoders.pop() ?? new GroupDecoder();
    try {
      for (const { startByte, times, chunks, rowCount } of this.footer.groups) {
        if (!beginsIn(this.share, startByte)) continue;
        if (range && times && !overlaps(range, times)) continue;
        const wanted = chunks.filter(({ name }) => columns?.includes(name) ?? true);
        yield await decoder.decode(this.file, wanted, rowCount);
      }
    } finally {
      idleDecoders.push(decoder);
    }
  }

  async *records(options: ReadOptions): AsyncGenerator<PartRecord[]> {
    for await (const batch of this.columns(options)) yield* toRecords(batch);
  }
}
