import { WindrowError } from "@windrow/core/errors";
import { fileKindOf, readBytes, SIGNATURE_BYTES } from "@windrow/formats/files";
import { readFileLines } from "@windrow/formats/text";
import { type Part, readPart } from "@windrow/sinks/parts";

/** The lines that begin in a split, many at a time, without their line ends. */
export function readLines(part: Part): AsyncGenerator<string[]> {
  return readPart(part, async function* (file) {
    if (fileKindOf(await readBytes(file, 0, SIGNATURE_BYTES)) === "parquet") {
      throw new WindrowError(
        `${file.location} is Parquet, not text; give the job the field input = "records".`,
      );
    }
    yield* readFileLines(file, part.share);
  });
}
