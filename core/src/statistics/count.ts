import type { PackedAggregator } from "./aggregator.js";

export const count: PackedAggregator<unknown, [count: number], number> = {
  width: 1,
  start: () => [0],
  add(state) {
    state[0]++;
    return state;
  },
  merge(state, other) {
    state[0] += other[0];
    return state;
  },
  result: (state) => state[0],
};
