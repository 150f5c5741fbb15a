import { once } from "node:events";
import { collect } from "@windrow/core/pool";
import { readBytes } from "@windrow/formats/files";
import { openFile } from "@windrow/sinks/stores";
import { type Pair, parseEncodedLine } from "../encoding/lines.js";
import type { OutputPart } from "../runners/runner.js";

const CHUNK_BYTES = 1 << 20;

/** A file's bytes, from any store. */
export async function* contentsOf(location: string, signal?: AbortSignal) {
  const file = await openFile(location);
  try {
    for (let startByte = 0; startByte < file.sizeBytes; startByte += CHUNK_BYTES) {
      signal?.throwIfAborted();
      yield await readBytes(file, startByte, startByte + CHUNK_BYTES);
    }
  } finally {
    file.close();
  }
}

/** Leaves `stream` open. */
export async function copyLines(
  parts: readonly OutputPart[],
  stream: NodeJS.WritableStream,
  signal?: AbortSignal,
): Promise<void> {
  for (const { location } of parts) {
    for await (const chunk of contentsOf(location, signal)) {
      if (!stream.write(chunk)) await once(stream, "drain", { signal });
    }
  }
}

/** The pairs of output that was written in the `encoded` format. */
export async function* readPairs(parts: readonly OutputPart[]): AsyncGenerator<Pair> {
  const { readLines } = await import("../inputs/read-lines.js");
  for (const part of parts) {
    for await (const lines of readLines(part)) yield* lines.map(parseEncodedLine);
  }
}

export function collectPairs(parts: readonly OutputPart[]): Promise<Pair[]> {
  return collect(readPairs(parts));
}
