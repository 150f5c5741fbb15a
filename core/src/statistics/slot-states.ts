import { lengthened } from "../columns/typed-arrays.js";
import type { PackedAggregator } from "./aggregator.js";

export type ColumnAggregator = PackedAggregator<number, number[], number>;

/** An aggregator's members, each applied to every row of a column. */
interface ColumnLoops {
  add(states: Float64Array, slots: Int32Array, values: Float64Array): void;
  merge(states: Float64Array, slots: Int32Array, others: Float64Array): void;
  results(states: Float64Array, into: Float64Array): void;
}

const loopsByAggregator = new WeakMap<ColumnAggregator, ColumnLoops>();
let compiledCount = 0;

/** An aggregator's state for each slot, such as each place's running mean. */
export class SlotStates {
  private readonly loops: ColumnLoops;
  private length: number;

  /** `states` are those of another instance's `all`, end to end. They are not copied. */
  constructor(
    private readonly aggregator: ColumnAggregator,
    private states: Float64Array = new Float64Array(0),
  ) {
    if (!loopsByAggregator.has(aggregator)) loopsByAggregator.set(aggregator, compile(aggregator));
    this.loops = loopsByAggregator.get(aggregator)!;
    this.length = states.length;
  }

  /** Every state, end to end. */
  get all(): Float64Array {
    return this.states.subarray(0, this.length);
  }

  /** Gives each slot below `slotCount` a state, if it has none. */
  reserve(slotCount: number): this {
    const fresh = this.aggregator.start();
    const length = slotCount * fresh.length;
    if (length <= this.length) return this;
    this.states = lengthened(this.states, length);
    if (fresh.some((number) => number !== 0)) {
      for (let at = this.length; at < length; at += fresh.length) this.states.set(fresh, at);
    }
    this.length = length;
    return this;
  }

  /** Adds `values[row]` to the state of `slots[row]`. NaN is a null, and is skipped. */
  add(slots: Int32Array, values: Float64Array): void {
    this.loops.add(this.states, slots, values);
  }

  /** Merges the state at `row` of `others` into that of `slots[row]`. */
  merge(slots: Int32Array, others: Float64Array): void {
    this.loops.merge(this.states, slots, others);
  }

  /** A copy of the states of `slots`, end to end. */
  statesOf(slots: Int32Array): Float64Array {
    const { width } = this.aggregator;
    const picked = new Float64Array(width * slots.length);
    for (let row = 0; row < slots.length; row++) {
      for (let field = 0; field < width; field++) {
        picked[width * row + field] = this.states[width * slots[row]! + field]!;
      }
    }
    return picked;
  }

  /** By slot. */
  results(): Float64Array {
    const results = new Float64Array(this.length / this.aggregator.width);
    this.loops.results(this.states, results);
    return results;
  }
}

/**
 * Each aggregator gets loops of its own. V8 then inlines its members, where one loop for all of
 * them would make a call for every row. The two working states start as fractions, so they are doubles.
 */
function compile(aggregator: ColumnAggregator): ColumnLoops {
  const { width } = aggregator;
  const fields = Array.from({ length: width }, (_, field) => field);
  const load = (state: string, array: string, at: string) =>
    `(${fields.map((i) => `${state}[${i}] = ${array}[${at} + ${i}]`)}, ${state})`;
  const store = fields.map((i) => `states[at + ${i}] = state[${i}];`).join(" ");
  // The count makes each text unique, or V8 would share what it learns between them.
  const body = `// ${compiledCount++}
    const { add, merge, result } = aggregator;
    const one = [${fields.map(() => 0.5)}], other = [...one];
    return {
      add(states, slots, values) {
        for (let row = 0; row < slots.length; row++) {
          const value = values[row], at = ${width} * slots[row];
          if (value !== value) continue;
          const state = add(${load("one", "states", "at")}, value);
          ${store}
        }
      },
      merge(states, slots, others) {
        for (let row = 0; row < slots.length; row++) {
          const at = ${width} * slots[row];
          const state = merge(${load("one", "states", "at")}, ${load("other", "others", `${width} * row`)});
          ${store}
        }
      },
      results(states, into) {
        for (let slot = 0; slot < into.length; slot++) {
          into[slot] = result(${load("one", "states", `${width} * slot`)});
        }
      },
    };`;
  return new Function("aggregator", body)(aggregator);
}
