import { type FileRead, type ReadResult, UnreadableFile } from "./file-read.js";
import { openContent } from "./open-content.js";
import { readTable } from "./read-parquet-file.js";
import { TextFileTailer } from "./text-file-tailer.js";

/** Reads a file of any kind from its position on. A refusal is its last step, and not an error. */
export async function* readFile<Payload>(
  reading: FileRead<Payload>,
): AsyncGenerator<ReadResult<Payload>> {
  let { position } = reading;
  const opened = await openContent(reading.store, reading.file);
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
