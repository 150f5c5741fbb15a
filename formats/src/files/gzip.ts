import { createGunzip } from "node:zlib";
import { fileKindOf } from "./file-kind.js";

/** Deflate packs about a thousand to one at most, so this bounds what one step can give. */
const STEP_BYTES = 32 * 1024;
const OUTPUT_BYTES = 128 * 1024;

/**
 * Inflates gzip data of any number of members. Unlike a piped stream, it gives all that came before
 * a cut or a fault, and only then throws zlib's error. Each block is used up before the next is taken.
 */
export async function* inflate(blocks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const output: Uint8Array[] = [];
  let failure: unknown;
  let endStep = () => {};
  const gunzip = createGunzip({ chunkSize: OUTPUT_BYTES })
    .on("data", (bytes) => output.push(bytes))
    .on("close", () => endStep())
    .on("error", (error) => {
      failure = error;
    });

  async function* step(begin: (done: () => void) => void): AsyncGenerator<Uint8Array> {
    if (!gunzip.closed) {
      await new Promise<void>((resolve) => {
        endStep = resolve;
        begin(resolve);
      });
    }
    yield* output.splice(0);
    if (failure) throw failure;
  }

  try {
    for await (const block of blocks) {
      for (let at = 0; at < block.length; at += STEP_BYTES) {
        yield* step((done) => gunzip.write(block.subarray(at, at + STEP_BYTES), done));
      }
    }
    yield* step(() => gunzip.end());
  } finally {
    gunzip.destroy();
  }
}

/**
 * Looks ahead in a stream. `head` has `minBytes` or more unless the stream is shorter, and `all`
 * is the whole stream, with `head` as its first chunk.
 */
async function peek(chunks: AsyncIterable<Uint8Array>, minBytes: number) {
  const rest = chunks[Symbol.asyncIterator]();
  let head: Uint8Array = new Uint8Array(0);
  while (head.length < minBytes) {
    const { done, value } = await rest.next();
    if (done) break;
    head = head.length === 0 && value.length >= minBytes ? value : Buffer.concat([head, value]);
  }
  async function* all(): AsyncGenerator<Uint8Array> {
    try {
      yield head;
      yield* { [Symbol.asyncIterator]: () => rest };
    } finally {
      await rest.return?.();
    }
  }
  return { head, all: all() };
}

/** A stream's bytes, inflated if they are gzip. */
export async function* decompressed(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const { head, all } = await peek(chunks, 2);
  yield* fileKindOf(head) === "gzip" ? inflate(all) : all;
}
