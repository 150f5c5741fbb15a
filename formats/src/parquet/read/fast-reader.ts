import type { ColumnBatch } from "@windrow/core/columns";
import { overlaps } from "@windrow/core/time";
import { type ByteRange, beginsIn, type InputFile } from "../../files/input-file.js";
import type { PartRecord, ReadOptions, TableReader } from "../../tables/table.js";
import { toRecords } from "../../tables/to-records.js";
import type { Footer } from "./footer.js";
import { RowGroupDecoder } from "./row-group-decoder.js";

/** Each read in progress has a decoder to itself. Keeping them keeps their memory warm. */
const idleDecoders: RowGroupDecoder[] = [];

/** Reads the Parquet files that we write, straight from their pages into typed arrays. */
export class FastParquetReader implements TableReader {
  constructor(
    private readonly file: InputFile,
    private readonly footer: Footer,
    private readonly share: ByteRange,
  ) {}

  async *columns({ columns, range }: ReadOptions): AsyncGenerator<ColumnBatch> {
    const decoder = idleDecoders.pop() ?? new RowGroupDecoder();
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
