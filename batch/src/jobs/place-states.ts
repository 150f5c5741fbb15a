import { type ColumnBatch, groupRows, lengthened } from "@windrow/core/columns";
import { PointIndex } from "@windrow/core/places";
import { decimalMean } from "@windrow/core/statistics";
import { numberText } from "../encoding/number-text.js";
import { NAMED, Places } from "./places.js";

/** `y`, tally and count, for each of the places that share an `x`. */
export type Strip = Float64Array;
export const WIDTH = 3;

/** A mapper hands on its tallies when it has this many, which bounds its memory. */
export const MAX_TALLIES = 2_000_000;

/** A way to fold a place's values into one number, its tally. */
interface Measure {
  readonly start: number;
  fold(tally: number, value: number): number;
  result(tally: number, count: number): number;
}

export const MEASURES = {
  mean: { start: 0, fold: (sum, value) => sum + value, result: decimalMean },
  max: { start: -Infinity, fold: Math.max, result: (max) => max },
  min: { start: Infinity, fold: Math.min, result: (min) => min },
} satisfies Record<string, Measure>;

/** A tally and a count for each place. */
export class PlaceTallies {
  private readonly places = new Places();
  private tallies: Float64Array = new Float64Array(0);
  private counts: Float64Array = new Float64Array(0);

  constructor(private readonly measure: Measure) {}

  get size(): number {
    return this.places.index.size;
  }

  add(batch: ColumnBatch, values: Float64Array, file: string): void {
    const slots = this.places.slotsOf(batch, file);
    this.tallies = lengthened(this.tallies, this.size, this.measure.start);
    this.counts = lengthened(this.counts, this.size);
    foldValues(values, slots, this.measure.fold, this.tallies, this.counts);
  }

  /** Each `x` with its strip, and each sensor's name with a strip of its own. */
  *strips(): Generator<[number | string, Strip]> {
    const { index, names } = this.places;
    const stripIndex = new PointIndex();
    const stripOfSlot = new Int32Array(index.size);
    for (let slot = 0; slot < index.size; slot++) {
      const kind = index.y[slot] === NAMED ? NAMED : 0;
      const last = stripIndex.size - 1;
      const isInLast =
        last >= 0 && stripIndex.x[last] === index.x[slot] && stripIndex.y[last] === kind;
      stripOfSlot[slot] = isInLast ? last : stripIndex.slotOf(index.x[slot]!, kind);
    }
    for (const slots of groupRows(stripOfSlot, stripIndex.size)) {
      const x = index.x[slots[0]!]!;
      yield [index.y[slots[0]!] === NAMED ? names[x]! : x, this.stripOf(slots)];
    }
  }

  private stripOf(slots: Int32Array): Strip {
    const strip = new Float64Array(WIDTH * slots.length);
    for (let i = 0; i < slots.length; i++) {
      const slot = slots[i]!;
      strip[WIDTH * i] = this.places.index.y[slot]!;
      strip[WIDTH * i + 1] = this.tallies[slot]!;
      strip[WIDTH * i + 2] = this.counts[slot]!;
    }
    return strip;
  }
}

/** Folds each value that is not null into its slot. */
function foldValues(
  values: Float64Array,
  slots: Int32Array,
  fold: Measure["fold"],
  tallies: Float64Array,
  counts: Float64Array,
): void {
  for (let row = 0; row < values.length; row++) {
    const value = values[row]!;
    if (Number.isNaN(value)) continue;
    const slot = slots[row]!;
    tallies[slot] = fold(tallies[slot]!, value);
    counts[slot]!++;
  }
}

/** Joins one or more strips of the same `x`. It may change them. */
export function mergeStrips(strips: Iterable<Strip>, measure: Measure): Strip {
  let merged: Strip | undefined;
  for (const strip of strips) merged = merged ? mergeTwo(merged, strip, measure) : strip;
  return merged!;
}

function mergeTwo(first: Strip, second: Strip, { fold }: Measure): Strip {
  // On a grid, every strip lists the same places in the same order.
  const offsets = haveSamePlaces(first, second) ? undefined : offsetsByY(first);
  const merged = offsets ? lengthened(first, first.length + second.length) : first;
  let length = first.length;
  for (let from = 0; from < second.length; from += WIDTH) {
    const at = offsets ? offsets.get(second[from]!) : from;
    if (at === undefined) {
      merged.set(second.subarray(from, from + WIDTH), length);
      length += WIDTH;
    } else {
      merged[at + 1] = fold(merged[at + 1]!, second[from + 1]!);
      merged[at + 2]! += second[from + 2]!;
    }
  }
  return merged.subarray(0, length);
}

function haveSamePlaces(a: Strip, b: Strip): boolean {
  if (a.length !== b.length) return false;
  for (let at = 0; at < a.length; at += WIDTH) if (a[at] !== b[at]) return false;
  return true;
}

function offsetsByY(strip: Strip): Map<number, number> {
  const offsets = new Map<number, number>();
  for (let at = 0; at < strip.length; at += WIDTH) offsets.set(strip[at]!, at);
  return offsets;
}

/** Puts a strip's places in the order that the shuffle would give their `[x, y]` keys. */
export class StripOrder {
  private last: Strip = new Float64Array(0);
  private indexes: number[] = [];

  of(strip: Strip): readonly number[] {
    if (haveSamePlaces(strip, this.last)) return this.indexes;
    const length = strip.length / WIDTH;
    const keyEnds = Array.from({ length }, (_, index) => `${numberText(strip[WIDTH * index]!)}]`);
    this.indexes = [...keyEnds.keys()].sort((a, b) => (keyEnds[a]! < keyEnds[b]! ? -1 : 1));
    this.last = strip;
    return this.indexes;
  }
}
