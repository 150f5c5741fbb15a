import { itemInput } from "./inputs/item-input.js";
import type { Batch, Batching, Operator } from "./operator.js";
import { type Plan, planOperator } from "./plan.js";
import type { RunOptions } from "./run/options.js";

/** The plan of a bounded stream that is read once, and from then on replayed from memory. */
export function replayOf<Item>(
  batching: Batching,
  read: (options: RunOptions) => AsyncIterable<Batch<Item>>,
): Plan {
  let kept: Batch<Item>[] | undefined;
  const feed = itemInput(async ({ signal, logger }) => {
    if (kept) return kept;
    const slices: Batch<Item>[] = [];
    for await (const slice of read({ signal, logger })) slices.push(slice);
    if (!signal.aborted) kept = slices;
    return slices;
  });
  return planOperator([{ feed, batching }], unpack<Item>());
}

/** In arrival time, replayed items arrive anew, so they can meet those of any other stream. */
function unpack<Item>(): Operator<Batch<Item>, Item> {
  return {
    start: ({ batching: { isEventTime } }) => ({
      *add(slice) {
        if (!isEventTime) yield { endMs: slice.endMs, items: [] };
        for (const { endMs, items } of slice.items) {
          yield { endMs: isEventTime ? endMs : slice.endMs, items };
        }
      },
      advance: (progress) => [isEventTime ? { ...progress, completeMs: Infinity } : progress],
    }),
  };
}
