// The meaning of a state depends on the functions that made it. A checkpoint records them, so that
// the sums of a mean are never resumed as the extremes of a max.
import { count } from "@windrow/core/statistics";

type AnyFold = Record<"start" | "add" | "merge", object>;

/** By the `add` that they share, so that a copy with another `add` is not taken for the same. */
const definitions = new WeakMap<object, string>([[count.add, "aggregators.count"]]);

/** Names a built-in fold's state, which then stays the same from one release to the next. */
export function defined<Given extends { add: object }>(fold: Given, definition: string): Given {
  named(fold.add, definition);
  return fold;
}

/** An aggregator's `result` may change freely, since no state depends on it. */
export function definitionOf({ start, add, merge }: AnyFold): string {
  return definitions.get(add) ?? `an aggregator of ${[start, add, merge].map(sourceOf).join(", ")}`;
}

/** The same for a function of ours that stands where a user's could. */
export function named<Given extends object>(given: Given, name: string): Given {
  definitions.set(given, name);
  return given;
}

/** A function's text, without its comments and layout. */
export function sourceOf(given: object): string {
  return (definitions.get(given) ?? String(given))
    .replace(/("(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*')|\/\/.*|\/\*[\s\S]*?\*\//g, "$1")
    .replace(/\s+/g, " ");
}
