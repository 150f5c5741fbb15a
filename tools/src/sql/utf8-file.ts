import { isUtf8 } from "node:buffer";
import { randomUUID } from "node:crypto";
import { writeFile } from "node:fs/promises";
import { isAbsolute, join } from "node:path";
import { pipeline, Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { messageOf, WindrowError } from "@windrow/core/errors";
import { decode, detectEncoding, isGzip, peek, toUtf8 } from "@windrow/formats/text";
import type { FoundFile, Store } from "@windrow/sinks/stores";

const CHUNK_BYTES = 1024 * 1024;
const LINE_FEED = 0x0a;
/** A line of spaces alone. DuckDB takes it for a row of one column, and then sees no table. */
const SPACES = /^ +(?=\r?\n)/gm;

/**
 * The path of a file's text as DuckDB needs it: local, uncompressed, in UTF-8 and with one kind of
 * line end. That is its own path, or that of a copy in `scratch`.
 */
export async function asUtf8File(store: Store, file: FoundFile, scratch: string): Promise<string> {
  const read = () => chunksOf(store, file.path);
  if (isAbsolute(file.location) && (await isPlainUtf8(read()))) return file.location;
  const copy = join(scratch, `${randomUUID()}-${file.name}`);
  await writeFile(copy, decoded(read())).catch((error) => {
    throw new WindrowError(`Cannot read ${file.location}: ${messageOf(error)}.`);
  });
  return copy;
}

async function isPlainUtf8(chunks: AsyncIterable<Uint8Array>): Promise<boolean> {
  const { head, all } = await peek(chunks, 1);
  if (detectEncoding(head).encoding !== "utf-8") return false;
  let [hasCrLf, hasLoneLf] = [false, false];
  for await (const lines of wholeLines(all)) {
    const raw = lines.toString("latin1");
    hasCrLf ||= raw.includes("\r\n");
    hasLoneLf ||= /(?<!\r)\n/.test(raw);
    if (!isUtf8(lines) || raw.search(SPACES) >= 0 || (hasCrLf && hasLoneLf)) return false;
  }
  return true;
}

async function* decoded(chunks: AsyncIterable<Uint8Array>): AsyncIterable<string> {
  const { head, all } = await peek(chunks, 2);
  // The pipeline's errors reach whoever reads its last stream.
  const bytes = isGzip(head) ? pipeline(Readable.from(all), createGunzip(), () => {}) : all;
  for await (const lines of wholeLines(toUtf8(bytes))) {
    const raw = lines.toString("latin1").replaceAll(SPACES, "").replaceAll("\r\n", "\n");
    // Line by line, so that one in Latin-1 does not spoil the UTF-8 around it.
    yield raw.split("\n").map(decode).join("\n");
  }
}

/** Cuts at line ends, so that no character is split. */
async function* wholeLines(chunks: AsyncIterable<Uint8Array>): AsyncIterable<Buffer> {
  let pieces: Uint8Array[] = [];
  for await (const chunk of chunks) {
    const cut = chunk.lastIndexOf(LINE_FEED) + 1;
    if (cut > 0) {
      yield Buffer.concat([...pieces, chunk.subarray(0, cut)]);
      pieces = [];
    }
    pieces.push(chunk.subarray(cut));
  }
  yield Buffer.concat(pieces);
}

async function* chunksOf(store: Store, path: string): AsyncIterable<Uint8Array> {
  for (let startByte = 0; ; startByte += CHUNK_BYTES) {
    const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
    const byteCount = await store.read(path, startByte, chunk);
    yield chunk.subarray(0, byteCount);
    if (byteCount < CHUNK_BYTES) return;
  }
}
