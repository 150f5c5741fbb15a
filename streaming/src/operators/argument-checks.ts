// `windrow run` checks no types, so the mistakes that would give a wrong result are caught here.

import { inspect, types } from "node:util";
import { UsageError } from "@windrow/core/errors";
import { truncate } from "@windrow/core/wording";

const QUOTED_CHARACTERS = 120;

export function quoted(item: unknown): string {
  return truncate(inspect(item, { breakLength: Infinity, compact: true }), QUOTED_CHARACTERS);
}

export function checkCount(count: number, method: string, least = 0): number {
  if (Number.isInteger(count) && count >= least) return count;
  throw new UsageError(`${method} was given ${count}; give it a whole number, ${least} or more.`);
}

export function checkPair<Pair>(item: Pair): Pair {
  if (Array.isArray(item) && item.length === 2) return item;
  throw new UsageError(
    `An operator on keys was given ${quoted(item)}; map each item to [key, value] first.`,
  );
}

export function checkNumber(value: unknown): number {
  if (typeof value === "number") return value;
  throw new UsageError(
    `An aggregator of numbers was given ${quoted(value)}; convert it with Number, or filter it out.`,
  );
}

/** A promise would be taken for the result, and nothing would wait for it. */
export function checkFunction(given: unknown, method: string): void {
  if (typeof given !== "function") {
    throw new UsageError(`${method} was given ${quoted(given)}; give it a function.`);
  }
  if (!types.isAsyncFunction(given)) return;
  throw new UsageError(`${method} was given an async function; only forEachBatch waits for one.`);
}

/** Spark takes these by position, as in `sortBy(rankOf, false)`, which would go unnoticed. */
export function checkOptions<Options>(options: Options, method: string, example: string): Options {
  if (typeof options === "object") return options;
  throw new UsageError(`${method} was given ${quoted(options)}; name it, as in { ${example} }.`);
}

export function checkAggregator(given: unknown): void {
  const members = Object(given);
  if (["start", "add", "merge", "result"].every((name) => members[name])) return;
  throw new UsageError(
    `${quoted(given)} is not an aggregator; give one such as aggregators.mean, or reduce instead.`,
  );
}
