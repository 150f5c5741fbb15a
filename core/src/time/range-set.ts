import { intersect, type TimeRange } from "./instants.js";

/** A set of times, held as ranges that are in order and neither touch nor overlap. */
export class RangeSet implements Iterable<TimeRange> {
  private readonly ranges: TimeRange[] = [];

  constructor(ranges: Iterable<TimeRange> = []) {
    for (const range of ranges) this.add(range);
  }

  get isEmpty(): boolean {
    return this.ranges.length === 0;
  }

  /** The ranges' lengths together. */
  get lengthMs(): number {
    return this.ranges.reduce((sum, { fromMs, toMs }) => sum + toMs - fromMs, 0);
  }

  [Symbol.iterator](): Iterator<TimeRange> {
    return this.ranges.values();
  }

  add({ fromMs, toMs }: TimeRange): void {
    if (fromMs >= toMs) return;
    const first = countWhile(this.ranges, (range) => range.toMs < fromMs);
    const end = countWhile(this.ranges, (range) => range.fromMs <= toMs);
    const met = first < end ? [this.ranges[first]!, this.ranges[end - 1]!] : [];
    this.ranges.splice(first, end - first, {
      fromMs: Math.min(fromMs, met[0]?.fromMs ?? fromMs),
      toMs: Math.max(toMs, met[1]?.toMs ?? toMs),
    });
  }

  delete({ fromMs, toMs }: TimeRange): void {
    const first = countWhile(this.ranges, (range) => range.toMs <= fromMs);
    const end = countWhile(this.ranges, (range) => range.fromMs < toMs);
    if (fromMs >= toMs || first >= end) return;
    const ends = [
      { fromMs: this.ranges[first]!.fromMs, toMs: fromMs },
      { fromMs: toMs, toMs: this.ranges[end - 1]!.toMs },
    ];
    this.ranges.splice(first, end - first, ...ends.filter((range) => range.fromMs < range.toMs));
  }

  /** The parts of `range` that are in the set. */
  within(range: TimeRange): TimeRange[] {
    const first = countWhile(this.ranges, ({ toMs }) => toMs <= range.fromMs);
    const end = countWhile(this.ranges, ({ fromMs }) => fromMs < range.toMs);
    const parts = this.ranges.slice(first, end).map((own) => intersect(own, range));
    return parts.filter(({ fromMs, toMs }) => fromMs < toMs);
  }

  /** The parts of `range` that are not in the set. */
  outside(range: TimeRange): TimeRange[] {
    const rest = new RangeSet([range]);
    for (const part of this.within(range)) rest.delete(part);
    return [...rest];
  }

  /** The earliest time in the set at or after `ms`, or Infinity. */
  firstFrom(ms: number): number {
    const range = this.ranges[countWhile(this.ranges, ({ toMs }) => toMs <= ms)];
    return range ? Math.max(ms, range.fromMs) : Infinity;
  }
}

/** How many items pass `test`, by bisection: those that pass must all come first. */
export function countWhile<Item>(
  items: ArrayLike<Item>,
  test: (item: Item, index: number) => boolean,
): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (test(items[middle]!, middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}
