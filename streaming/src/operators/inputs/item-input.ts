import type { Chunk, Source } from "../../sources/source.js";
import { SLICE_ITEMS } from "../operator.js";
import type { Input, InputContext, OpenInput } from "./input.js";

const INPUT = "items";

type Items<Item> = Iterable<Item> | AsyncIterable<Item>;

/** Reads items to their end in one scan. Its position is how many it has read. */
export function itemInput<Item>(
  getItems: (context: InputContext) => Items<Item> | Promise<Items<Item>>,
): Input<Item> {
  return {
    name: INPUT,
    async open(context) {
      let isExhausted = false;
      return inMemory<Item>({
        async *scan() {
          if (!isExhausted) yield* chunksOf(await getItems(context), context);
          isExhausted = true;
        },
        wait: async () => {},
        isExhausted: () => isExhausted,
      });
    },
  };
}

async function* chunksOf<Item>(items: Items<Item>, { positions, signal }: InputContext) {
  const doneCount = Number(positions.get(INPUT) ?? 0);
  let count = 0;
  let slice: Item[] = [];
  for await (const item of items) {
    if (++count > doneCount) slice.push(item);
    if (signal.aborted) break;
    if (slice.length < SLICE_ITEMS) continue;
    yield chunkOf(slice, count);
    slice = [];
  }
  if (slice.length > 0) yield chunkOf(slice, count);
}

/** Completes a source whose payloads are items already. */
export function inMemory<Item>(
  source: Pick<Source<readonly Item[]>, "scan" | "wait" | "isExhausted">,
): OpenInput<Item, readonly Item[]> {
  return {
    source: { ...source, inputs: () => [{ name: INPUT, isCaughtUp: true }], close: async () => {} },
    decode: ({ payload }) => [payload],
  };
}

export function chunkOf<Item>(payload: readonly Item[], position: number): Chunk<readonly Item[]> {
  const originOf = (line: number) => ({ item: line });
  return {
    records: { input: INPUT, payload, stampMs: 0, originOf, release() {} },
    positions: new Map([[INPUT, position]]),
  };
}
