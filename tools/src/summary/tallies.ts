import { lengthened } from "@windrow/core/columns";
import { UsageError } from "@windrow/core/errors";

export const SUMMARIES = ["mean", "max", "min"] as const;

/** How the values of many windows become one. */
export type Summary = (typeof SUMMARIES)[number];

export function parseSummary(using = "mean"): Summary {
  const summary = SUMMARIES.find((name) => name === using);
  if (summary) return summary;
  throw new UsageError(`--using is "${using}"; choose one of ${SUMMARIES.join(", ")}.`);
}

/** `lastMs` is the start of the last window that gave a place a value. */
export type Tally = Summary | "lastMs";

/** Each array is by slot. A mean is kept as a sum. */
export interface TallyState {
  counts: Float64Array;
  readonly columns: Map<Tally, Float64Array>;
}

const STARTS = { mean: 0, max: -Infinity, min: Infinity, lastMs: -Infinity };

/** Running figures for each slot: only those that are asked for, since each costs a pass. */
export class Tallies {
  constructor(readonly state: TallyState) {}

  static of(figures: readonly Tally[]): Tallies {
    const none = new Float64Array(0);
    return new Tallies({ counts: none, columns: new Map(figures.map((name) => [name, none])) });
  }

  /** Makes room for slots below `size`. */
  reserve(size: number): void {
    const { counts, columns } = this.state;
    if (size <= counts.length) return;
    this.state.counts = lengthened(counts, size);
    for (const [name, column] of columns) columns.set(name, lengthened(column, size, STARTS[name]));
  }

  /** Skips values that are NaN. */
  add(slots: Int32Array, values: Float64Array, startMs: number): void {
    countInto(this.state.counts, slots, values);
    for (const [name, column] of this.state.columns) {
      if (name === "lastMs") stampInto(column, slots, values, startMs);
      else FOLDS[name](column, slots, values);
    }
  }

  /** Adds slot `i` of `other`, which has the same figures, to `slots[i]`. */
  merge(slots: Int32Array, other: TallyState): void {
    sumInto(this.state.counts, slots, other.counts);
    for (const [name, column] of this.state.columns) {
      FOLDS[name](column, slots, other.columns.get(name)!);
    }
  }

  /** One figure for each of the first `size` slots. NaN for a slot that has had no value. */
  column(figure: Tally, size: number): Float64Array {
    const { counts, columns } = this.state;
    const kept = columns.get(figure)!;
    const column = new Float64Array(size).fill(Number.NaN);
    for (let slot = 0; slot < Math.min(size, counts.length); slot++) {
      const count = counts[slot]!;
      if (count > 0) column[slot] = figure === "mean" ? kept[slot]! / count : kept[slot]!;
    }
    return column;
  }
}

const FOLDS = { mean: sumInto, max: maxInto, min: minInto, lastMs: maxInto };

function countInto(counts: Float64Array, slots: Int32Array, values: Float64Array): void {
  for (let row = 0; row < slots.length; row++) {
    if (!Number.isNaN(values[row]!)) counts[slots[row]!]!++;
  }
}

function sumInto(sums: Float64Array, slots: Int32Array, values: Float64Array): void {
  for (let row = 0; row < slots.length; row++) {
    if (!Number.isNaN(values[row]!)) sums[slots[row]!]! += values[row]!;
  }
}

function maxInto(maxima: Float64Array, slots: Int32Array, values: Float64Array): void {
  for (let row = 0; row < slots.length; row++) {
    if (values[row]! > maxima[slots[row]!]!) maxima[slots[row]!] = values[row]!;
  }
}

function minInto(minima: Float64Array, slots: Int32Array, values: Float64Array): void {
  for (let row = 0; row < slots.length; row++) {
    if (values[row]! < minima[slots[row]!]!) minima[slots[row]!] = values[row]!;
  }
}

function stampInto(
  latest: Float64Array,
  slots: Int32Array,
  values: Float64Array,
  ms: number,
): void {
  for (let row = 0; row < slots.length; row++) {
    if (ms > latest[slots[row]!]! && !Number.isNaN(values[row]!)) latest[slots[row]!] = ms;
  }
}
