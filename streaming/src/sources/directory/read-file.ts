import { openFile } from "./content.js";
import { type FileReading, Refusal, type Step } from "./file-reading.js";
import { readTable } from "./read-table.js";
import { TextReader } from "./text-reader.js";

/** Reads a file of any kind from its position on. A refusal is its last step, and not an error. */
export async function* readFile<Payload>(
  reading: FileReading<Payload>,
): AsyncGenerator<Step<Payload>> {
  let { position } = reading;
  const opened = await openFile(reading.store, reading.file);
  try {
    const steps =
      opened.kind === "parquet"
        ? readTable(reading, opened)
        : new TextReader(reading, opened).steps();
    for await (const step of steps) {
      position = step.position;
      yield step;
    }
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const report = { origin: { file: position.location }, text: "", reason: error.message };
    const rejected = position.progress === "refused" ? [] : [report];
    yield { position: { ...position, progress: "refused" }, rejected, refusal: error };
  } finally {
    opened.content.close?.();
  }
}
