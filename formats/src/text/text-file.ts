// Frames a file that is at rest, or a split of one. Sources frame those that are still growing.
import { fileKindOf, refuseUnreadableKind, SIGNATURE_BYTES } from "../files/file-kind.js";
import { decompressed } from "../files/gzip.js";
import { type ByteRange, damaged, type InputFile, readBytes } from "../files/input-file.js";
import { detectEncoding, ENCODING_SAMPLE_BYTES } from "./character-encoding.js";
import { FILE_CHUNK_BYTES, type Frame, type Framer } from "./framing.js";
import { lineFormat, linesOf } from "./line-format.js";
import { TextLines } from "./lines.js";

/** After the first chunk, from which the layout is inferred. It stays in cache while it is parsed. */
const LATER_CHUNK_BYTES = 512 * 1024;
const LINE_SEARCH_BYTES = 4096;

/** The frames of a file's text, or of `bytes` alone. Each lasts until the next is asked for. */
export async function* framesOf<Payload>(
  file: InputFile,
  framer: Framer<Payload>,
  bytes?: ByteRange,
): AsyncGenerator<Frame<Payload>> {
  const stored = chunksOf(file, bytes ?? { startByte: 0, endByte: file.sizeBytes });
  let held = Buffer.alloc(0);
  let length = 0;
  let wantedBytes = bytes ? LATER_CHUNK_BYTES : FILE_CHUNK_BYTES;
  for await (const chunk of bytes ? stored : decompressed(stored)) {
    if (length + chunk.length > held.length) {
      held = Buffer.concat([held.subarray(0, length)], 2 * (length + chunk.length));
    }
    held.set(chunk, length);
    length += chunk.length;
    if (length < wantedBytes) continue;
    const frame = framer.take(held.subarray(0, length), false);
    wantedBytes = frame ? LATER_CHUNK_BYTES : 2 * length;
    if (!frame) continue;
    yield frame;
    held.copyWithin(0, frame.byteLength, length);
    length -= frame.byteLength;
  }
  yield framer.take(held.subarray(0, length), true)!;
}

/** The lines that begin in `split`. Undefined if the file can only be read from its start. */
export async function alignToLines(
  file: InputFile,
  split: ByteRange,
): Promise<ByteRange | undefined> {
  const head = await readBytes(file, 0, ENCODING_SAMPLE_BYTES);
  if (fileKindOf(head) !== "text" || detectEncoding(head).encoding !== "utf-8") return undefined;
  const startByte = await nextLineStart(file, split.startByte);
  return { startByte, endByte: Math.max(startByte, await nextLineStart(file, split.endByte)) };
}

/** The lines that begin in `split`, or all of them, many at a time and without their line ends. */
export async function* readFileLines(file: InputFile, split?: ByteRange): AsyncGenerator<string[]> {
  try {
    refuseUnreadableKind(await readBytes(file, 0, SIGNATURE_BYTES), file.location);
    const bytes = split && (await alignToLines(file, split));
    if (!bytes && split?.startByte) return;
    const framer = lineFormat.framer({ name: file.location, maxRecordBytes: Infinity });
    for await (const { payload } of framesOf(file, framer, bytes)) yield linesOf(payload);
  } catch (error) {
    throw damaged(file.location, error);
  }
}

async function nextLineStart(file: InputFile, byte: number): Promise<number> {
  if (byte === 0) return 0;
  for (let length = LINE_SEARCH_BYTES; ; length *= 4) {
    const bytes = await readBytes(file, byte - 1, byte - 1 + length);
    const { next } = new TextLines(bytes, false).lineAt(0);
    if (next < length) return byte - 1 + next;
  }
}

async function* chunksOf(file: InputFile, { startByte, endByte }: ByteRange) {
  const buffer = Buffer.allocUnsafeSlow(Math.min(LATER_CHUNK_BYTES, endByte - startByte));
  for (let at = startByte; at < endByte; at += buffer.length) {
    const chunk = buffer.subarray(0, endByte - at);
    await file.read(at, chunk);
    yield chunk;
  }
}
