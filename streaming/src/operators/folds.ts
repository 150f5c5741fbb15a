// The folds from which the per-batch and windowed operators are derived.
import { checkFunction } from "./argument-checks.js";
import type { Fold } from "./keyed/state-columns.js";
import { defined, definitionOf, sourceOf } from "./state-definitions.js";

export type Reducer<Value> = (a: Value, b: Value) => Value;

/** Its result is undefined for no values. */
export function reducing<Value>(reduce: Reducer<Value>): Fold<Value, Value | undefined, Value> {
  checkFunction(reduce, "A reduce operator");
  const join = (a: Value | undefined, b: Value | undefined) => {
    if (a === undefined) return b;
    return b === undefined ? a : reduce(a, b);
  };
  const result = (state: Value | undefined) => state as Value;
  const fold = { start: () => undefined, add: join, merge: join, result };
  return defined(fold, `reduce(${sourceOf(reduce)})`);
}

export function listing<Value>(): Fold<Value, Value[], Value[]> {
  const fold: Fold<Value, Value[], Value[]> = {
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
  return defined(fold, "a list of values");
}

/** Folds states that `fold` has made, and leaves the result a state. */
export function merging<State>(fold: Fold<never, State, unknown>): Fold<State, State, State> {
  const merge = (state: State, other: State) => fold.merge(state, other);
  const merged = { start: () => fold.start(), add: merge, merge, result: (state: State) => state };
  return defined(merged, `${definitionOf(fold)} of all items`);
}

/** The first `limit` items, and how many there were. */
export function previewing<Item>(limit: number): Fold<Item, Preview<Item>, Preview<Item>> {
  const join = (preview: Preview<Item>, items: readonly Item[], count: number) => {
    if (preview.items.length < limit) preview.items = [...preview.items, ...items].slice(0, limit);
    preview.count += count;
    return preview;
  };
  const fold: Fold<Item, Preview<Item>, Preview<Item>> = {
    start: () => ({ items: [], count: 0 }),
    add: (preview, item) => join(preview, [item], 1),
    merge: (preview, other) => join(preview, other.items, other.count),
    result: (preview) => preview,
  };
  return defined(fold, "print");
}

interface Preview<Item> {
  items: Item[];
  count: number;
}

/** A value from one of the two streams of a join. */
export type Side<Left, Right> = { readonly left: Left } | { readonly right: Right };

/** Each of a key's left values with each of its right ones. */
export function* matches<Key, Left, Right>(
  group: [Key, Side<Left, Right>[]],
): Iterable<[Key, [Left, Right]]> {
  const [key, sides] = group;
  const rights = sides.filter((side) => "right" in side);
  for (const { left } of sides.filter((side) => "left" in side)) {
    for (const { right } of rights) yield [key, [left, right]];
  }
}
