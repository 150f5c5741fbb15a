import type { Aggregator } from "@windrow/core/aggregator";
import { count, max, mean, min, sampleStddev, stddev } from "@windrow/core/aggregators";
import { extremesOf, momentsOf, totalOf } from "@windrow/core/column-states";
import type { ColumnBatch } from "@windrow/core/columns";
import type { Pairs } from "../job.js";
import { FieldJob } from "./field-job.js";

type Name = "count" | "max" | "mean" | "min" | "stddev";
type State = number[];

/** Maps each batch of rows to its aggregators' states, under their names, and merges those. */
abstract class Statistics extends FieldJob<Name, State> {
  override readonly columns = [this.field];
  protected readonly isSample: boolean = false;

  protected abstract statesOf(values: Float64Array): Pairs<Name, State>;

  override columnMapper(batch: ColumnBatch): Pairs<Name, State> {
    return this.statesOf(this.valuesOf(batch));
  }

  override *combiner(name: Name, states: Iterable<State>): Pairs<Name, State> {
    yield [name, this.merge(name, states)];
  }

  /** A statistic that has no value, such as the mean of nothing, has no line. */
  override *reducer(name: Name, states: Iterable<State>): Pairs<Name, number> {
    const result = this.aggregator(name).result(this.merge(name, states));
    if (!Number.isNaN(result)) yield [name, result];
  }

  private merge(name: Name, states: Iterable<State>): State {
    const { start, merge } = this.aggregator(name);
    let merged = start();
    for (const state of states) merged = merge(merged, state);
    return merged;
  }

  private aggregator(name: Name): Aggregator<number, State, number> {
    return { count, max, mean, min, stddev: this.isSample ? sampleStddev : stddev }[name];
  }
}

export class Max extends Statistics {
  protected *statesOf(values: Float64Array): Pairs<Name, State> {
    yield ["max", extremesOf(values)];
  }
}

export class Min extends Statistics {
  protected *statesOf(values: Float64Array): Pairs<Name, State> {
    yield ["min", extremesOf(values)];
  }
}

export class Mean extends Statistics {
  protected *statesOf(values: Float64Array): Pairs<Name, State> {
    yield ["mean", totalOf(values)];
  }
}

export class Stddev extends Statistics {
  protected override readonly isSample = this.option("sample", false, "divide by n - 1, not by n");

  protected *statesOf(values: Float64Array): Pairs<Name, State> {
    yield ["stddev", momentsOf(values)];
  }
}

export class Stats extends Stddev {
  /** So that input with no rows still has a count. */
  override *mapperInit(): Pairs<Name, State> {
    yield ["count", count.start()];
  }

  protected override *statesOf(values: Float64Array): Pairs<Name, State> {
    const total = totalOf(values);
    const extremes = extremesOf(values);
    yield ["count", [total[0]]];
    yield ["max", extremes];
    yield ["mean", total];
    yield ["min", extremes];
    yield ["stddev", momentsOf(values, total)];
  }
}
