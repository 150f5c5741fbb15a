// The folds from which the per-batch and windowed operators are derived.
import { compareKeys, isAbsent } from "./keyed/keys.js";
import type { Fold } from "./keyed/state-columns.js";

export type Reducer<Value> = (a: Value, b: Value) => Value;

/** Its result is undefined for no values. */
export function reducing<Value>(reduce: Reducer<Value>): Fold<Value, Value | undefined, Value> {
  const join = (a: Value | undefined, b: Value | undefined) => {
    if (a === undefined) return b;
    return b === undefined ? a : reduce(a, b);
  };
  return { start: () => undefined, add: join, merge: join, result: (state) => state as Value };
}

export function listing<Value>(): Fold<Value, Value[], Value[]> {
  return {
    start: () => [],
    add(list, value) {
      list.push(value);
      return list;
    },
    merge(list, other) {
      for (const value of other) list.push(value);
      return list;
    },
    result: (list) => list,
  };
}

/** Folds states that `fold` has made, and leaves the result a state. */
export function merging<State>(fold: Fold<never, State, unknown>): Fold<State, State, State> {
  const merge = (state: State, other: State) => fold.merge(state, other);
  return { start: () => fold.start(), add: merge, merge, result: (state) => state };
}

interface Ranked<Item> {
  readonly item: Item;
  readonly rank: unknown;
}

/**
 * The `limit` items of the highest rank, highest first. Items of equal rank are in their own order
 * where they have one, so the result does not depend on which came first. No rank is the lowest.
 */
export function highest<Item>(
  limit: number,
  rankOf: (item: Item) => unknown,
): Fold<Item, Ranked<Item>[], Ranked<Item>[]> {
  const beats = (item: Item, rank: unknown, other: Ranked<Item>) =>
    (compareDescending(rank, other.rank) || compareKeys(item, other.item)) < 0;
  const offer = (best: Ranked<Item>[], item: Item, rank: unknown) => {
    let at = best.length;
    while (at > 0 && beats(item, rank, best[at - 1]!)) at--;
    if (at >= limit) return best;
    best.splice(at, 0, { item, rank });
    if (best.length > limit) best.pop();
    return best;
  };
  return {
    start: () => [],
    add: (best, item) => offer(best, item, rankOf(item)),
    merge: (best, other) => other.reduce((all, { item, rank }) => offer(all, item, rank), best),
    result: (best) => best,
  };
}

export function sortedBy<Item>(
  items: readonly Item[],
  rankOf: (item: Item) => unknown,
  isDescending: boolean,
): Item[] {
  const compare = isDescending ? compareDescending : compareKeys;
  return items
    .map((item) => ({ item, rank: rankOf(item) }))
    .sort((a, b) => compare(a.rank, b.rank))
    .map(({ item }) => item);
}

function compareDescending(a: unknown, b: unknown): number {
  if (typeof a === "number" && typeof b === "number" && a < b) return 1;
  return isAbsent(a) || isAbsent(b) ? compareKeys(a, b) : compareKeys(b, a);
}

/** The first `limit` items, and how many there were. */
export function previewing<Item>(limit: number): Fold<Item, Preview<Item>, Preview<Item>> {
  const join = (preview: Preview<Item>, items: readonly Item[], count: number) => {
    if (preview.items.length < limit) preview.items = [...preview.items, ...items].slice(0, limit);
    preview.count += count;
    return preview;
  };
  return {
    start: () => ({ items: [], count: 0 }),
    add: (preview, item) => join(preview, [item], 1),
    merge: (preview, other) => join(preview, other.items, other.count),
    result: (preview) => preview,
  };
}

interface Preview<Item> {
  items: Item[];
  count: number;
}
