import { type BatchTime, batchTime, type Operator } from "../operator.js";

/** The operator that keeps nothing: each slice of a batch becomes another. */
export function mapSlices<In, Out>(
  change: (items: readonly In[], batch: BatchTime) => readonly Out[],
): Operator<In, Out> {
  return {
    start: ({ batching }) => ({
      add: (slice) => [{ ...slice, items: change(slice.items, batchTime(batching, slice.endMs)) }],
    }),
  };
}
