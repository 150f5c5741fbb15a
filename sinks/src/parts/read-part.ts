import type { ColumnBatch } from "@windrow/core/columns";
import { readFooter } from "../parquet/footer.js";
import { MAGIC } from "../parquet/format.js";
import { OwnParquetReader } from "../parquet/own-reader.js";
import { openSnapshot, ReplacedFile, readBytes, type Snapshot } from "../stores/snapshot.js";
import { damaged, type Part, type PartReader, type PartRecord, type ReadOptions } from "./part.js";
import { isBounded, keepRecordsIn, keepRowsIn, TIME_KEYS } from "./time-filter.js";

/** A part's rows by column, whatever its format. A batch lasts until the next is asked for. */
export function readColumns(part: Part, options: ReadOptions = {}): AsyncIterable<ColumnBatch> {
  return read(
    part,
    options,
    (reader, needed) => reader.columns(needed),
    (batch) => {
      const { length, columns } = keepRowsIn(options.range, batch, part.location);
      return { length, columns: pick(columns, options.columns) };
    },
  );
}

/** A part's rows as plain objects. A null in a Parquet or CSV part is left out of its row. */
export async function* readRecords(part: Part, options?: ReadOptions): AsyncIterable<PartRecord> {
  for await (const records of readRecordBatches(part, options)) yield* records;
}

/** As `readRecords`, many at a time, which saves a promise for each row. */
export function readRecordBatches(
  part: Part,
  options: ReadOptions = {},
): AsyncIterable<PartRecord[]> {
  return read(
    part,
    options,
    (reader, needed) => reader.records(needed),
    (records) => {
      const kept = keepRecordsIn(options.range, records, part.location);
      return options.columns ? kept.map((record) => pick(record, options.columns)) : kept;
    },
  );
}

async function* read<Batch extends { length: number }>(
  part: Part,
  options: ReadOptions,
  batchesOf: (reader: PartReader, needed: ReadOptions) => AsyncIterable<Batch>,
  select: (batch: Batch) => Batch,
): AsyncGenerator<Batch> {
  const file = await openSnapshot(part.location);
  try {
    for await (const batch of batchesOf(await openReader(file, part), withTimeColumns(options))) {
      const selected = select(batch);
      if (selected.length > 0) yield selected;
    }
  } catch (error) {
    throw damaged(part.location, error);
  } finally {
    file.close();
  }
}

/** Goes by a file's bytes. Its name only tells a damaged Parquet file from a text file. */
async function openReader(file: Snapshot, part: Part): Promise<PartReader> {
  if (part.share && part.version !== undefined && part.version !== file.version) {
    throw new ReplacedFile(part.location);
  }
  const share = part.share ?? { startByte: 0, endByte: file.sizeBytes };
  if ((await readBytes(file, 0, MAGIC.length)).toString() !== MAGIC) {
    if (part.location.endsWith(".parquet") && file.sizeBytes > 0) {
      throw new Error("it does not begin as Parquet does");
    }
    const { TextReader } = await import("../text/text-reader.js");
    return new TextReader(file, share);
  }
  const footer = await readFooter(file);
  if (footer) return new OwnParquetReader(file, footer, share);
  const { ForeignParquetReader } = await import("../parquet/foreign-reader.js");
  return new ForeignParquetReader(file, share);
}

function withTimeColumns({ columns, range }: ReadOptions): ReadOptions {
  if (!isBounded(range)) return { columns };
  return { range, columns: columns && [...new Set([...columns, ...TIME_KEYS])] };
}

function pick<Value>(all: Record<string, Value>, names: readonly string[] | undefined) {
  if (!names) return all;
  const picked: Record<string, Value> = {};
  for (const name of names) if (Object.hasOwn(all, name)) picked[name] = all[name]!;
  return picked;
}
