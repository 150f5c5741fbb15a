import { UsageError } from "@windrow/core/errors";
import { checkFunction, quoted } from "./argument-checks.js";
import { compareKeys, isAbsent } from "./keyed/keys.js";
import type { Fold } from "./keyed/state-columns.js";
import { defined, sourceOf } from "./state-definitions.js";

type Ranking<Item> = (item: Item) => unknown;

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
  ranking: Ranking<Item>,
): Fold<Item, Ranked<Item>[], Ranked<Item>[]> {
  const rankOf = checkedRanks(ranking, "top");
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
  const fold: Fold<Item, Ranked<Item>[], Ranked<Item>[]> = {
    start: () => [],
    add: (best, item) => offer(best, item, rankOf(item)),
    merge: (best, other) => other.reduce((all, { item, rank }) => offer(all, item, rank), best),
    result: (best) => best,
  };
  return defined(fold, `top(${limit}, ${sourceOf(ranking)})`);
}

export function sorting<Item>(
  ranking: Ranking<Item>,
  isDescending: boolean,
): (items: readonly Item[]) => Item[] {
  const rankOf = checkedRanks(ranking, "sortBy");
  const compare = isDescending ? compareDescending : compareKeys;
  return (items) =>
    items
      .map((item) => ({ item, rank: rankOf(item) }))
      .sort((a, b) => compare(a.rank, b.rank))
      .map(({ item }) => item);
}

function compareDescending(a: unknown, b: unknown): number {
  if (typeof a === "number" && typeof b === "number" && a < b) return 1;
  return isAbsent(a) || isAbsent(b) ? compareKeys(a, b) : compareKeys(b, a);
}

/** A comparator, or ranks that have no order, would leave the items as they came. */
function checkedRanks<Item>(ranking: Ranking<Item>, method: string): Ranking<Item> {
  checkFunction(ranking, method);
  const refusal = (given: string) =>
    new UsageError(
      `${method} was given ${given}; give it a function from one item to a number, text, ` +
        "a date or a tuple of those.",
    );
  if (ranking.length > 1) throw refusal("a comparator");
  return (item) => {
    const rank = ranking(item);
    if (hasOrder(rank)) return rank;
    throw refusal(`the rank ${quoted(rank)}`);
  };
}

function hasOrder(rank: unknown): boolean {
  if (typeof rank !== "object" || rank === null || rank instanceof Date) return true;
  return Array.isArray(rank) && rank.every(hasOrder);
}
