import type { Json } from "../json.js";

/**
 * A summary that can be built in pieces and in any order. It serves stream windows, combiners and
 * heat maps alike. State is JSON, so it can cross a shuffle or rest in a checkpoint.
 */
export interface Aggregator<Value, State extends Json, Result> {
  /** The state of no values. */
  start(): State;
  /** May change `state` and return it. */
  add(state: State, value: Value): State;
  /** May change `state` and return it, but leaves `other` alone and keeps no part of it. */
  merge(state: State, other: State): State;
  result(state: State): Result;
}

/** An aggregator whose state is always the same few numbers, which a typed array can hold. */
export interface PackedAggregator<Value, State extends number[], Result>
  extends Aggregator<Value, State, Result> {
  readonly width: State["length"];
}

/** The same aggregator, read another way. */
export function withResult<Value, State extends number[], Result>(
  aggregator: PackedAggregator<Value, State, unknown>,
  result: (state: State) => Result,
): PackedAggregator<Value, State, Result> {
  return { ...aggregator, result };
}
