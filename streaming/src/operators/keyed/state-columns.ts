import { lengthened } from "@windrow/core/columns";
import { UsageError } from "@windrow/core/errors";

/** An `Aggregator` whose state need not be JSON, since it never goes through a shuffle. */
export interface Fold<Value, State, Result> {
  start(): State;
  add(state: State, value: Value): State;
  merge(state: State, other: State): State;
  result(state: State): Result;
  /** Promises that a state is always an array of this many numbers. */
  readonly width?: number;
}

/** A fold applied to numbered states. A `Column` of them is plain data. */
export interface StateColumns<Value, Result, Column = unknown> {
  empty(): Column;
  /** The column or a longer copy, with a fresh state at `at`, which is at most one past its end. */
  start(column: Column, at: number): Column;
  add(column: Column, at: number, value: Value): void;
  merge(column: Column, at: number, other: Column, otherAt: number): void;
  swap(column: Column, at: number, other: Column, otherAt: number): void;
  /** Of the states at `at` in both columns together. It changes neither. */
  result(older: Column, newer: Column, at: number): Result;
}

export function stateColumns<Value, State, Result>(
  fold: Fold<Value, State, Result>,
): StateColumns<Value, Result> {
  if (fold.width === undefined) return objectColumns(fold);
  return new PackedColumns(fold as unknown as Fold<Value, number[], Result>, fold.width);
}

function objectColumns<Value, State, Result>(
  fold: Fold<Value, State, Result>,
): StateColumns<Value, Result, State[]> {
  return {
    empty: () => [],
    start(column, at) {
      column[at] = fold.start();
      return column;
    },
    add(column, at, value) {
      column[at] = fold.add(column[at] as State, value);
    },
    merge(column, at, other, otherAt) {
      column[at] = fold.merge(column[at] as State, other[otherAt] as State);
    },
    swap(column, at, other, otherAt) {
      const state = column[at] as State;
      column[at] = other[otherAt] as State;
      other[otherAt] = state;
    },
    result: (older, newer, at) =>
      fold.result(fold.merge(fold.merge(fold.start(), older[at] as State), newer[at] as State)),
  };
}

/** Keeps states end to end in a typed array, which the garbage collector never has to visit. */
class PackedColumns<Value, Result> implements StateColumns<Value, Result, Float64Array> {
  private readonly fresh: Float64Array;
  private readonly state: number[];
  private readonly otherState: number[];

  constructor(
    private readonly fold: Fold<Value, number[], Result>,
    private readonly width: number,
  ) {
    this.fresh = Float64Array.from(fold.start());
    if (this.fresh.length !== width) {
      throw new UsageError(
        `An aggregator has the width ${width}, but its state has ${this.fresh.length} numbers; ` +
          "mend the width, or leave it out.",
      );
    }
    // Made of fractions, so that V8 lays them out as doubles from the start.
    this.state = Array.from(this.fresh, () => 0.5);
    this.otherState = [...this.state];
  }

  empty(): Float64Array {
    return new Float64Array(this.width);
  }

  start(column: Float64Array, at: number): Float64Array {
    const { fresh, width } = this;
    const roomy = lengthened(column, (at + 1) * width);
    for (let field = 0; field < width; field++) roomy[at * width + field] = fresh[field]!;
    return roomy;
  }

  add(column: Float64Array, at: number, value: Value): void {
    this.store(column, at, this.fold.add(this.load(column, at, this.state), value));
  }

  merge(column: Float64Array, at: number, other: Float64Array, otherAt: number): void {
    this.store(column, at, this.merged(column, at, other, otherAt));
  }

  swap(column: Float64Array, at: number, other: Float64Array, otherAt: number): void {
    const { width } = this;
    for (let field = 0; field < width; field++) {
      const number = column[at * width + field]!;
      column[at * width + field] = other[otherAt * width + field]!;
      other[otherAt * width + field] = number;
    }
  }

  result(older: Float64Array, newer: Float64Array, at: number): Result {
    // A copy, since the result may keep the state that it is given.
    return this.fold.result(this.merged(older, at, newer, at).slice());
  }

  private merged(column: Float64Array, at: number, other: Float64Array, otherAt: number): number[] {
    const state = this.load(column, at, this.state);
    return this.fold.merge(state, this.load(other, otherAt, this.otherState));
  }

  private load(column: Float64Array, at: number, state: number[]): number[] {
    const { width } = this;
    for (let field = 0; field < width; field++) state[field] = column[at * width + field]!;
    return state;
  }

  private store(column: Float64Array, at: number, state: number[]): void {
    const { width } = this;
    for (let field = 0; field < width; field++) column[at * width + field] = state[field]!;
  }
}
