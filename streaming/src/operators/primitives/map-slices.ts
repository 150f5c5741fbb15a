import { type BatchTime, batchTime, type Operator, type Slice } from "../operator.js";

/** The operator that keeps nothing: each slice of a batch becomes another. */
export function mapSlices<In, Out>(
  change: (items: readonly In[], batch: BatchTime) => readonly Out[],
): Operator<In, Out> {
  return {
    start({ batching }) {
      const add = (slice: Slice<In>) => [
        { ...slice, items: change(slice.items, batchTime(batching, slice.endMs)) },
      ];
      return { add, addLate: add };
    },
  };
}

export function passOn<Item>(): Operator<Item, Item> {
  return mapSlices((items) => items);
}
