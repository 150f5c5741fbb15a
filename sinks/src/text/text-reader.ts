import type { ColumnBatch } from "@windrow/core/columns";
import { messageOf, WindrowError } from "@windrow/core/errors";
import { timeConverter } from "../parts/column-coder.js";
import type { ByteRange, PartReader, PartRecord, ReadOptions } from "../parts/part.js";
import { RECORDS_PER_BATCH } from "../parts/to-records.js";
import type { Snapshot } from "../stores/snapshot.js";
import { BadRow, type Block, blocksOf, readRow } from "./blocks.js";
import { ColumnTable } from "./column-table.js";
import { detectDialect } from "./detect-dialect.js";
import type { Dialect } from "./dialect.js";
import { peek } from "./encoding.js";
import { LineMatcher } from "./line-matcher.js";
import { TextFile } from "./text-file.js";

const HEAD_BYTES = 1 << 16;

/** Each read in progress has a matcher to itself. */
const idleMatchers: LineMatcher[] = [];

/** Reads JSON, the output of batch jobs, and CSV. */
export class TextReader implements PartReader {
  constructor(
    private readonly file: Snapshot,
    private readonly share: ByteRange,
  ) {}

  async *columns({ columns }: ReadOptions): AsyncGenerator<ColumnBatch> {
    const table = new ColumnTable(columns);
    const matcher = idleMatchers.pop() ?? new LineMatcher();
    try {
      yield* this.read(function* (block, dialect) {
        const add = (record: PartRecord) => table.add(record);
        if (dialect.isLineByLine) matcher.load(block, dialect, table);
        for (let at = 0; at < block.bytes.length; ) {
          if (dialect.isLineByLine) at = matcher.readFrom(at);
          if (at < block.bytes.length) at = readRow(block, at, dialect, add);
        }
        yield table.takeBatch();
      });
    } finally {
      idleMatchers.push(matcher);
    }
  }

  records(): AsyncGenerator<PartRecord[]> {
    const convertTimes = timeConverter();
    return this.read(function* (block, dialect) {
      const records: PartRecord[] = [];
      const add = (record: PartRecord) => records.push(convertTimes(record));
      for (let at = 0; at < block.bytes.length; ) {
        at = readRow(block, at, dialect, add);
        if (records.length === RECORDS_PER_BATCH) yield records.splice(0);
      }
      yield records;
    });
  }

  private async *read<Batch>(batchesOf: (block: Block, dialect: Dialect) => Iterable<Batch>) {
    const text = await TextFile.open(this.file);
    try {
      const dialect = await dialectOf(text);
      const lines = dialect.isLineByLine ? await text.linesIn(this.share) : undefined;
      if (!lines && this.share.startByte > 0) return;
      const { chunks, position } = lines ?? { chunks: text.chunks(), position: 0 };
      for await (const block of blocksOf(chunks, position, dialect)) {
        yield* batchesOf(block, dialect);
      }
    } catch (error) {
      if (!(error instanceof BadRow)) throw error;
      const place = `${this.file.location}, line ${await text.lineAt(error.position)}`;
      throw new WindrowError(`${place}: ${messageOf(error.cause)}; mend it or leave the file out.`);
    }
  }
}

async function dialectOf(text: TextFile): Promise<Dialect> {
  const { head, all } = await peek(text.chunks(), HEAD_BYTES);
  await all.next();
  const dialect = detectDialect(Buffer.from(head.buffer, head.byteOffset, head.length));
  await all.return(undefined);
  if (dialect) return dialect;
  throw new BadRow(0, "this is not Parquet, JSON, a batch job's output or CSV with a header");
}
