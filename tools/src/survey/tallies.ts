import { UsageError } from "@windrow/core/errors";

export const SUMMARIES = ["mean", "max", "min"] as const;

/** How the values of many windows become one. */
export type Summary = (typeof SUMMARIES)[number];

export function parseSummary(using = "mean"): Summary {
  const summary = SUMMARIES.find((name) => name === using);
  if (summary) return summary;
  throw new UsageError(`--using is "${using}"; choose one of ${SUMMARIES.join(", ")}.`);
}

const OFFSETS = { count: 0, sum: 1, min: 2, max: 3, lastMs: 4 };
const WIDTH = 5;

/**
 * For each slot: the count, sum, least and greatest of its values, and the start of the last
 * window that gave one. They lie side by side, so that a row touches one cache line.
 */
export class Tallies {
  constructor(public states = new Float64Array(0)) {}

  /** Makes room for slots below `size`. */
  reserve(size: number): void {
    const old = this.states;
    if (size * WIDTH <= old.length) return;
    this.states = new Float64Array(Math.max(size * WIDTH, 2 * old.length));
    this.states.set(old);
  }

  /** Skips values that are NaN. */
  add(slots: Int32Array, values: Float64Array, startMs: number): void {
    const { states } = this;
    for (let row = 0; row < slots.length; row++) {
      const value = values[row]!;
      if (!Number.isNaN(value)) fold(states, slots[row]! * WIDTH, 1, value, value, value, startMs);
    }
  }

  /** Adds slot `i` of `other` to `slots[i]`. */
  merge(slots: Int32Array, other: Float64Array): void {
    for (let from = 0; from < slots.length; from++) {
      const at = from * WIDTH;
      if (other[at] === 0) continue;
      const to = slots[from]! * WIDTH;
      fold(
        this.states,
        to,
        other[at]!,
        other[at + 1]!,
        other[at + 2]!,
        other[at + 3]!,
        other[at + 4]!,
      );
    }
  }

  /** One figure for each of the first `size` slots. NaN for a slot that has had no value. */
  column(figure: Summary | "lastMs", size: number): Float64Array {
    const { states } = this;
    const offset = OFFSETS[figure === "mean" ? "sum" : figure];
    const column = new Float64Array(size).fill(Number.NaN);
    for (let slot = 0; slot < size; slot++) {
      const count = states[slot * WIDTH] ?? 0;
      if (count > 0)
        column[slot] = states[slot * WIDTH + offset]! / (figure === "mean" ? count : 1);
    }
    return column;
  }
}

function fold(
  states: Float64Array,
  at: number,
  count: number,
  sum: number,
  min: number,
  max: number,
  lastMs: number,
): void {
  const isFirst = states[at] === 0;
  states[at]! += count;
  states[at + 1]! += sum;
  if (isFirst || min < states[at + 2]!) states[at + 2] = min;
  if (isFirst || max > states[at + 3]!) states[at + 3] = max;
  if (isFirst || lastMs > states[at + 4]!) states[at + 4] = lastMs;
}
