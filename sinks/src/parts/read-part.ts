import type { ColumnBatch } from "@windrow/core/columns";
import type { InputFile } from "@windrow/formats/files";
import {
  type PartRecord,
  type ReadOptions,
  readTableColumns,
  readTableRecords,
} from "@windrow/formats/tables";
import { openFile, ReplacedFile } from "../stores/open-file.js";
import type { Part } from "./part.js";

/** A part's rows by column, whatever its format. A batch lasts until the next is asked for. */
export function readColumns(part: Part, options: ReadOptions = {}): AsyncIterable<ColumnBatch> {
  return readPart(part, (file) => readTableColumns(file, options, part.share));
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
  return readPart(part, (file) => readTableRecords(file, options, part.share));
}

/** Keeps a part's file open for as long as `read` is iterated. */
export async function* readPart<Item>(
  part: Part,
  read: (file: InputFile) => AsyncIterable<Item>,
): AsyncGenerator<Item> {
  const file = await openFile(part.location);
  try {
    if (part.share && part.version !== undefined && part.version !== file.version) {
      throw new ReplacedFile(part.location);
    }
    yield* read(file);
  } finally {
    file.close();
  }
}
