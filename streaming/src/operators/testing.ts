import { parsePositiveDuration } from "@windrow/core/time";
import { chunkOf, inMemory } from "./inputs/item-input.js";
import { type BatchOptions, streamOf } from "./inputs/read.js";
import type { RunOptions } from "./run/options.js";
import type { Stream } from "./stream.js";

export type TestOptions = BatchOptions & Omit<RunOptions, "once" | "clock">;

/**
 * Runs a pipeline on a manual clock, with no waiting, and gives the items of each batch that comes
 * out. The first batch of `input` arrives at time 0, and each of the others one interval later.
 * With a checkpoint, the batches that an earlier call has read are skipped.
 */
export async function runOnBatches<In, Out>(
  input: readonly (readonly In[])[],
  pipeline: (stream: Stream<In>) => Stream<Out>,
  options: TestOptions = {},
): Promise<Out[][]> {
  const { batch = "1s" } = options;
  const intervalMs = parsePositiveDuration(batch, "batch");
  const output: Out[][] = [];
  if (input.length === 0) return output;

  let next = 0;
  const stream = streamOf<In>(
    {
      name: "test batches",
      async open({ positions }) {
        next = Number([...positions.values()][0] ?? 0);
        return inMemory({
          async *scan() {
            const items = input[next];
            if (items) yield chunkOf(items, next + 1);
          },
          async wait() {
            next++;
          },
          isExhausted: () => next + 1 >= input.length,
        });
      },
    },
    { batch },
  );
  const collecting = pipeline(stream).forEachBatch(({ items }) => output.push([...items]));
  await collecting.run({ ...options, clock: () => next * intervalMs });
  return output;
}
