import { count, max, mean, min, sampleStddev, stddev } from "@windrow/core/aggregators";
import type { ColumnBatch } from "@windrow/core/columns";
import { type Aggregator, summarizeColumn } from "@windrow/core/statistics";
import type { Pairs } from "../job.js";
import { FieldJob } from "./field-job.js";

type Name = "count" | "max" | "mean" | "min" | "stddev";
type State = number[];

/** Maps each batch of rows to its aggregators' states, under their names, and merges those. */
abstract class Statistics extends FieldJob<Name, State> {
  override readonly columns = [this.field];
  protected readonly isSample: boolean = false;
  protected abstract readonly names: readonly Name[];

  /** So that input with no rows still has a count. */
  override mapperInit(): Pairs<Name, State> {
    return this.names.map((name) => [name, this.aggregator(name).start()]);
  }

  override columnMapper(batch: ColumnBatch): Pairs<Name, State> {
    const { total, extremes, moments } = summarizeColumn(this.valuesOf(batch));
    const states = {
      count: [total[0]],
      max: extremes,
      mean: total,
      min: extremes,
      stddev: moments,
    };
    return this.names.map((name) => [name, states[name]]);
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
  protected readonly names = ["max"] as const;
}

export class Min extends Statistics {
  protected readonly names = ["min"] as const;
}

export class Mean extends Statistics {
  protected readonly names = ["mean"] as const;
}

export class Stddev extends Statistics {
  protected readonly names: readonly Name[] = ["stddev"];
  protected override readonly isSample = this.option("sample", false, "divide by n - 1, not by n");
}

export class Stats extends Stddev {
  protected override readonly names = ["count", "max", "mean", "min", "stddev"] as const;
}
