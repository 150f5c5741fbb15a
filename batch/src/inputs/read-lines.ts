import { WindrowError } from "@windrow/core/errors";
import { damaged, type InputFile, readBytes } from "@windrow/formats/files";
import { TextFile } from "@windrow/formats/tables";
import { decodeText } from "@windrow/formats/text";
import type { Part } from "@windrow/sinks/parts";
import { openFile } from "@windrow/sinks/stores";
import { LINE_FEED } from "../encoding/lines.js";

/** As for Hadoop, a lone carriage return ends a line too. */
const LINE_BREAK = /\r\n|[\r\n]/;

const UNPACK = "unpack it, or use gzip";

/** Files that would be read as lines of nonsense, by their first bytes in hexadecimal. */
const NOT_TEXT: readonly [signature: RegExp, remedy: string][] = [
  [/^50415231[01]/, 'is Parquet, not text; give the job the field input = "records"'],
  [/^425a683.314159/, `is compressed with bzip2; ${UNPACK}`],
  [/^fd377a585a/, `is compressed with xz; ${UNPACK}`],
  [/^28b52ffd/, `is compressed with zstd; ${UNPACK}`],
  [/^504b0304/, `is a zip archive; ${UNPACK}`],
];

/** The lines that begin in a split, many at a time, without their line breaks. */
export async function* readLines({ location, share }: Part): AsyncGenerator<string[]> {
  const file = await openFile(location);
  try {
    await refuseBinary(file);
    const text = await TextFile.open(file);
    const own = share && (await text.linesIn(share));
    if (!own && share && share.startByte > 0) return;
    yield* splitLines(own?.chunks ?? text.chunks());
  } catch (error) {
    throw damaged(location, error);
  } finally {
    file.close();
  }
}

async function refuseBinary(file: InputFile): Promise<void> {
  const head = (await readBytes(file, 0, 16)).toString("hex");
  const [, remedy] = NOT_TEXT.find(([signature]) => signature.test(head)) ?? [];
  if (remedy) throw new WindrowError(`${file.location} ${remedy}.`);
}

async function* splitLines(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<string[]> {
  const unended: Uint8Array[] = [];
  for await (const chunk of chunks) {
    const end = chunk.lastIndexOf(LINE_FEED) + 1;
    if (end > 0) yield linesOf(Buffer.concat([...unended.splice(0), chunk.subarray(0, end)]));
    unended.push(Buffer.from(chunk.subarray(end)));
  }
  yield linesOf(Buffer.concat(unended));
}

function linesOf(bytes: Buffer): string[] {
  const text = bytes.toString();
  const lines = text.includes("\ufffd")
    ? bytes.toString("latin1").split(LINE_BREAK).map(decodeAlone)
    : text.split(text.includes("\r") ? LINE_BREAK : "\n");
  if (lines.at(-1) === "") lines.pop();
  return lines;
}

/** One line that is not UTF-8 must not change how its neighbours are read. */
function decodeAlone(rawLine: string): string {
  return decodeText(Buffer.from(rawLine, "latin1"));
}
