import { WindrowError } from "@windrow/core/errors";
import type { InputFile } from "@windrow/formats/files";
import { openFile } from "@windrow/sinks/stores";
import { isSameVersion } from "./file-position.js";
import { extend, type Fingerprint, NOTHING_READ, tailLength } from "./fingerprint.js";
import { FileChanged, type OpenContent, openContent } from "./open-content.js";
import { type FileRead, type ReadResult, UnreadableFile } from "./read-result.js";
import { TextFileTailer } from "./text-file-tailer.js";

/** Reads a file of any kind from its position on. A refusal is its last step, and not an error. */
export async function* readFile<Payload>(
  reading: FileRead<Payload>,
): AsyncGenerator<ReadResult<Payload>> {
  let { position } = reading;
  const opened = await openContent(reading.store, reading.file, true);
  try {
    const steps =
      opened.kind === "parquet"
        ? readTable(reading, opened)
        : new TextFileTailer(reading, opened).steps();
    for await (const step of steps) {
      position = step.position;
      yield step;
    }
  } catch (error) {
    if (!(error instanceof UnreadableFile)) throw error;
    const report = { origin: { file: position.location }, text: "", reason: error.message };
    const rejected = position.progress === "refused" ? [] : [report];
    yield { position: { ...position, progress: "refused" }, rejected, refusal: error };
  } finally {
    opened.content.close?.();
  }
}

const PARQUET_END = Buffer.from("PAR1");

/** Reads a Parquet file by rows, once its footer has been written. */
async function* readTable<Payload>(
  reading: FileRead<Payload>,
  opened: OpenContent,
): AsyncGenerator<ReadResult<Payload>> {
  const { store, file, format, isSettled } = reading;
  if (!format.table)
    throw new UnreadableFile(`${file.location} is Parquet, and only text is read here.`);
  const { taken, isComplete } = await fingerprintWhole(opened, file.sizeBytes);
  if (!isComplete) {
    if (isSettled)
      throw new UnreadableFile(`${file.location} is Parquet with no footer; copy it again.`);
    yield { position: { ...reading.position, progress: "waiting" } };
    return;
  }

  let rows = reading.position.rows ?? 0;
  let input: InputFile | undefined;
  try {
    input = await openFile(file.location);
    for await (const { payload, rowCount } of format.table(input, rows)) {
      const firstRow = rows + 1;
      const originOf = (row: number) => ({ file: file.location, row: firstRow + row });
      rows += rowCount;
      const position = { ...reading.position, progress: "reading", taken, rows } as const;
      yield { position, records: { payload, originOf, release() {} } };
    }
  } catch (error) {
    if (!(error instanceof WindrowError)) throw error;
    const now = await store.stat(file.path);
    throw now && isSameVersion(file, now)
      ? new UnreadableFile(error.message, { cause: error })
      : new FileChanged();
  } finally {
    input?.close();
  }
  yield { position: { ...reading.position, progress: "done", taken, rows } };
}

async function fingerprintWhole({ content, opening }: OpenContent, sizeBytes: number) {
  const started: Fingerprint = { ...extend(NOTHING_READ, opening), bytes: sizeBytes };
  const length = tailLength(started);
  const tail = await content.read(sizeBytes - length, Buffer.allocUnsafe(length));
  const isComplete = PARQUET_END.equals(tail.subarray(-PARQUET_END.length));
  return { taken: extend(started, tail), isComplete };
}
