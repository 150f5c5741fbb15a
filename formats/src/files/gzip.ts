import { createGunzip } from "node:zlib";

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
