import { bytesOf, type ColumnBatch } from "@windrow/core/columns";
import { messageOf, WindrowError } from "@windrow/core/errors";
import type { ByteRange, InputFile } from "../files/input-file.js";
import { peek } from "../text/character-encoding.js";
import { BadRow, type Block, blocksOf, readRow } from "./blocks.js";
import { ColumnTable } from "./column-table.js";
import { detectDialect } from "./detect-dialect.js";
import type { Dialect } from "./dialect.js";
import { LineMatcher } from "./line-matcher.js";
import { RecordList } from "./record-list.js";
import type { RowCollector } from "./row-collector.js";
import type { PartRecord, ReadOptions, TableReader } from "./table.js";
import { TextFile } from "./text-file.js";

const HEAD_BYTES = 1 << 16;

/** Reads JSON, the output of batch jobs, and CSV. */
export class TextTableReader implements TableReader {
  constructor(
    private readonly file: InputFile,
    private readonly share: ByteRange,
  ) {}

  columns({ columns }: ReadOptions): AsyncGenerator<ColumnBatch> {
    return this.read(new ColumnTable(columns), columns);
  }

  records({ columns }: ReadOptions): AsyncGenerator<PartRecord[]> {
    return this.read(new RecordList(), columns);
  }

  private async *read<Batch extends { length: number }>(
    rows: RowCollector<Batch>,
    wantedNames: ReadOptions["columns"],
  ) {
    const text = await TextFile.open(this.file);
    let matcher: LineMatcher | undefined;
    try {
      const dialect = await dialectOf(text);
      const lines = dialect.isLineByLine ? await text.linesIn(this.share) : undefined;
      if (!lines && this.share.startByte > 0) return;
      if (dialect.isLineByLine) matcher = new LineMatcher(dialect, wantedNames);
      const { chunks, position } = lines ?? { chunks: text.chunks(), position: 0 };
      let rowCount = 0;
      for await (const block of blocksOf(chunks, position, dialect)) {
        matcher?.load(block.bytes);
        for (let at = 0; at < block.bytes.length; ) {
          at = readSome(block, at, dialect, matcher, rows);
          if (at < block.bytes.length && !rows.isFull) continue;
          const batch = rows.take();
          rowCount += batch.length;
          yield batch;
        }
      }
      // What was taken for a header may have been the data.
      if (rowCount === 0 && dialect.headerBytes > 0)
        throw new BadRow(0, "it has a header but no rows");
    } catch (error) {
      if (!(error instanceof BadRow)) throw error;
      const place = `${this.file.location}, line ${await text.lineAt(error.position)}`;
      throw new WindrowError(`${place}: ${messageOf(error.cause)}; mend it or leave the file out.`);
    } finally {
      matcher?.close();
    }
  }
}

/** Reads a run of rows by the fast path, or else one by the general path. Returns their end. */
function readSome(
  block: Block,
  start: number,
  dialect: Dialect,
  matcher: LineMatcher | undefined,
  rows: RowCollector<unknown>,
): number {
  const run = matcher?.match(start);
  if (!run) return readRow(block, start, dialect, rows);
  try {
    rows.addRows(run.rows);
    return run.end;
  } catch (error) {
    // The general path will fail in the same way, and knows at which row.
    for (let at = start; at < run.end; ) at = readRow(block, at, dialect, rows);
    throw error;
  }
}

async function dialectOf(text: TextFile): Promise<Dialect> {
  const { head, all } = await peek(text.chunks(), HEAD_BYTES);
  await all.next();
  const dialect = detectDialect(bytesOf(head));
  await all.return(undefined);
  if (dialect) return dialect;
  throw new BadRow(0, "this is not Parquet, JSON, a batch job's output or CSV with a header");
}
