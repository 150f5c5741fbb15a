import type { ColumnBatch } from "@windrow/core/columns";
import { ALL_TIME, intersect } from "@windrow/core/time";
import type { ByteRange, InputFile } from "@windrow/formats/files";
import {
  type PartRecord,
  type ReadOptions,
  readTableColumns,
  readTableRecords,
} from "@windrow/formats/tables";
import { parseWindowName } from "../lake/layout.js";
import { locate, MissingFile } from "../stores/files.js";
import { openFile, ReplacedFile } from "../stores/open-file.js";
import { openStore } from "../stores/open-store.js";
import { toPart } from "./find-parts.js";
import type { Part } from "./part.js";

/** A part's rows by column, whatever its format. A batch lasts until the next is asked for. */
export function readColumns(part: Part, options: ReadOptions = {}): AsyncIterable<ColumnBatch> {
  return readRows(part, options, readTableColumns);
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
  return readRows(part, options, readTableRecords);
}

/** A window part that was packed or rewritten since it was found is read from its successors. */
async function* readRows<Batch>(
  part: Part,
  options: ReadOptions,
  read: (file: InputFile, options: ReadOptions, split?: ByteRange) => AsyncIterable<Batch>,
): AsyncGenerator<Batch> {
  let isOpen = false;
  try {
    yield* readPart(part, (file) => {
      isOpen = true;
      return read(file, options, part.share);
    });
  } catch (error) {
    const isSuperseded = !isOpen && error instanceof ReplacedFile;
    const successors = isSuperseded && !part.share ? await findSuccessors(part) : [];
    if (successors.length === 0) throw error;
    for (const successor of successors) {
      const range = intersect(options.range ?? ALL_TIME, successor.starts!);
      yield* readRows(successor, { ...options, range }, read);
    }
  }
}

/** The parts that now have its windows, each standing for its share of them. */
async function findSuccessors({ location, starts, version }: Part): Promise<Part[]> {
  const [, root, name = ""] = /^(.*)\/windows\/[^/]+\/([^/]+)$/.exec(location) ?? [];
  if (!starts || root === undefined) return [];
  const lake = openStore(root);
  const { listWindowParts } = await import("../lake/list-parts.js");
  return (await listWindowParts(lake, starts))
    .filter(({ shard }) => shard === parseWindowName(name)?.shard)
    .map((file) =>
      toPart({
        ...file,
        location: locate(lake, file.path),
        starts: intersect(starts, file.starts),
      }),
    )
    .filter((successor) => successor.version !== version);
}

/** Keeps a part's file open for as long as `read` is iterated. */
export async function* readPart<Item>(
  part: Part,
  read: (file: InputFile) => AsyncIterable<Item>,
): AsyncGenerator<Item> {
  const file = await openFile(part.location).catch((error) => {
    // It was there when it was found, so it has been packed or pruned since.
    throw error instanceof MissingFile && part.version !== undefined
      ? new ReplacedFile(part.location)
      : error;
  });
  try {
    if (
      (part.share || part.starts) &&
      part.version !== undefined &&
      part.version !== file.version
    ) {
      throw new ReplacedFile(part.location);
    }
    yield* read(file);
  } finally {
    file.close();
  }
}
