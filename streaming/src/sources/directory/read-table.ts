import { WindrowError } from "@windrow/core/errors";
import { Disturbed, type OpenFile } from "./content.js";
import { type FileReading, Refusal, type Step } from "./file-reading.js";
import { extend, type Fingerprint, NOTHING_READ, tailLength } from "./fingerprint.js";
import { isSameVersion } from "./position.js";

const PARQUET_END = Buffer.from("PAR1");

/** Reads a Parquet file by rows, once its footer has been written. */
export async function* readTable<Payload>(
  reading: FileReading<Payload>,
  opened: OpenFile,
): AsyncGenerator<Step<Payload>> {
  const { store, file, format, isSettled } = reading;
  if (!format.table) throw new Refusal(`${file.location} is Parquet, and only text is read here.`);
  const { taken, isComplete } = await fingerprintWhole(opened, file.sizeBytes);
  if (!isComplete) {
    if (isSettled) throw new Refusal(`${file.location} is Parquet with no footer; copy it again.`);
    yield { position: { ...reading.position, progress: "waiting" } };
    return;
  }

  let rows = reading.position.rows ?? 0;
  try {
    for await (const { payload, rowCount } of format.table(store, file.path, rows)) {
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
      ? new Refusal(error.message, { cause: error })
      : new Disturbed();
  }
  yield { position: { ...reading.position, progress: "done", taken, rows } };
}

async function fingerprintWhole({ content, opening }: OpenFile, sizeBytes: number) {
  const started: Fingerprint = { ...extend(NOTHING_READ, opening), bytes: sizeBytes };
  const length = tailLength(started);
  const tail = await content.read(sizeBytes - length, Buffer.allocUnsafe(length));
  const isComplete = PARQUET_END.equals(tail.subarray(-PARQUET_END.length));
  return { taken: extend(started, tail), isComplete };
}
