import { createHash, randomUUID } from "node:crypto";

/** `size` items, each as likely as any other, in one pass and no more memory than theirs. */
export async function sampleOf<Item>(
  slices: AsyncIterable<{ readonly items: readonly Item[] }>,
  size: number,
  seed: number | string = randomUUID(),
): Promise<Item[]> {
  const random = seededRandom(String(seed));
  const reservoir: Item[] = [];
  let seenCount = 0;
  for await (const { items } of slices) {
    for (const item of items) {
      const at = seenCount < size ? seenCount : Math.floor(random() * (seenCount + 1));
      if (at < size) reservoir[at] = item;
      seenCount++;
    }
  }
  return reservoir;
}

/** Numbers in `[0, 1)`, read from a hash of the seed that is as long as it needs to be. */
function seededRandom(seed: string): () => number {
  const NUMBER_BYTES = 6;
  let block = Buffer.alloc(0);
  let at = 0;
  return () => {
    if (at === block.length) {
      const hash = createHash("shake128", { outputLength: 1024 * NUMBER_BYTES });
      block = hash.update(seed).update(block.subarray(0, 32)).digest();
      at = 0;
    }
    at += NUMBER_BYTES;
    return block.readUIntLE(at - NUMBER_BYTES, NUMBER_BYTES) / 256 ** NUMBER_BYTES;
  };
}
