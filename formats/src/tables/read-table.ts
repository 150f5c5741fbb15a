import type { ColumnBatch } from "@windrow/core/columns";
import { fileKindOf, SIGNATURE_BYTES } from "../files/file-kind.js";
import { type ByteRange, damaged, type InputFile, readBytes } from "../files/input-file.js";
import { FastParquetReader } from "../parquet/read/fast-reader.js";
import { readFooter } from "../parquet/read/footer.js";
import { needsInference, type PartRecord, type ReadOptions, type TableReader } from "./table.js";
import { isBounded, keepRecordsIn, keepRowsIn, TIME_KEYS } from "./time-filter.js";

/** The rows of a file, or of those that begin in `split`, by column. A batch lasts until the next. */
export function readTableColumns(
  file: InputFile,
  options: ReadOptions,
  split?: ByteRange,
): AsyncIterable<ColumnBatch> {
  const needed = withTimeColumns(options);
  return read(
    file,
    async () => (await openReader(file, needed, split)).columns(needed),
    (batch) => {
      const { length, columns } = keepRowsIn(options.range, batch, file.location);
      return { length, columns: pick(columns, options.columns) };
    },
  );
}

/** The same rows as objects, many at a time. */
export function readTableRecords(
  file: InputFile,
  options: ReadOptions,
  split?: ByteRange,
): AsyncIterable<PartRecord[]> {
  const needed = withTimeColumns(options);
  return read(
    file,
    async () => (await openReader(file, needed, split)).records(needed),
    (records) => {
      const kept = keepRecordsIn(options.range, records, file.location);
      return options.columns ? kept.map((record) => pick(record, options.columns)) : kept;
    },
  );
}

async function* read<Batch extends { length: number }>(
  file: InputFile,
  open: () => Promise<AsyncIterable<Batch>>,
  select: (batch: Batch) => Batch,
): AsyncGenerator<Batch> {
  try {
    for await (const batch of await open()) {
      const selected = select(batch);
      if (selected.length > 0) yield selected;
    }
  } catch (error) {
    throw damaged(file.location, error);
  }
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

/** Goes by a file's bytes. Its name only tells a damaged Parquet file from a text file. */
async function openReader(
  file: InputFile,
  options: ReadOptions,
  split: ByteRange | undefined,
): Promise<TableReader> {
  if (fileKindOf(await readBytes(file, 0, SIGNATURE_BYTES)) !== "parquet") {
    if (file.location.endsWith(".parquet") && file.sizeBytes > 0)
      throw new Error("it does not begin as Parquet does");
    const { TextTable } = await import("./text-table.js");
    return new TextTable(file, split);
  }
  const footer = await readFooter(file);
  if (footer && !needsInference(footer.columns, options)) {
    return new FastParquetReader(file, footer, split ?? { startByte: 0, endByte: file.sizeBytes });
  }
  const { ParquetTable } = await import("./parquet-table.js");
  return new ParquetTable(file, split);
}
