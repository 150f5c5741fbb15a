import { ByteWriter, type ColumnBatch } from "@windrow/core/columns";
import type { PartRecord } from "@windrow/formats/tables";
import { CounterTotals } from "./counters.js";
import { LINE_WRITERS, type Pair, parseEncodedLine } from "./encoding/lines.js";
import type { JobClass } from "./job.js";
import type { JobOptions } from "./job-context.js";
import { instantiate, type ReadyJob } from "./job-source.js";
import { openJob, withOptions } from "./prepare-job.js";
import type { JobResult } from "./run-job.js";
import type { Sink } from "./tasks/job-caller.js";
import { drain, excerpt } from "./tasks/job-caller.js";
import { MemoryShuffle } from "./tasks/memory-shuffle.js";
import { inputFormatOf, stagesOf } from "./tasks/stages.js";
import { reducing, Task, type TaskInput } from "./tasks/task.js";

export interface TestJobOptions {
  /** The job's own. */
  readonly options?: JobOptions;
  /** How many times a combiner runs over its pairs: once by default. No number may matter. */
  readonly combinerRuns?: number;
  /** Chooses the order in which a key's values arrive, where the step does not sort them. */
  readonly seed?: number;
}

/**
 * Runs a job in memory on lines, JSON values, records or `[key, value]` pairs, as its `input` says.
 * It does what a cluster may: the input goes to two mappers, and values arrive in any order.
 */
export async function testJob(
  Class: JobClass,
  rows: Iterable<unknown>,
  { options, combinerRuns = 1, seed = 1 }: TestJobOptions = {},
): Promise<JobResult> {
  const ready = withOptions(await openJob(Class), options);
  const counters = new CounterTotals();
  const pairs: Pair[] = [];
  const all = [...rows];
  const half = Math.ceil(all.length / 2);
  let feeds = (all.length < 2 ? [all] : [all.slice(0, half), all.slice(half)]).map(feeding);
  for (const stage of stagesOf(instantiate(ready).job).keys()) {
    const shuffle = new MemoryShuffle(combinerRuns, seed);
    for (const feed of feeds) {
      const task = new Task(ready, stage);
      const sink = task.stage.shuffles ? shuffle.sinkFor(task) : collecting(ready, pairs);
      counters.addAll(await task.run(feed, sink));
    }
    feeds = [reducing(shuffle.sorted())];
  }
  return { pairs, counters: counters.totals() };
}

function feeding(rows: readonly unknown[]): TaskInput {
  return async (caller, { maps }, emit) => {
    const { job } = caller;
    const { columnMapper } = maps[0]!;
    for (const row of rows) {
      try {
        if (columnMapper) drain(columnMapper.call(job, await toBatch(row, job.columns!)), emit);
        else if (inputFormatOf(job) === "pairs") emit(...(row as Pair));
        else emit(null, row);
      } catch (error) {
        throw caller.blame(error, "mapper", excerpt(JSON.stringify(row)));
      }
    }
  };
}

async function toBatch(record: unknown, columns: readonly string[]): Promise<ColumnBatch> {
  const { ColumnTable } = await import("@windrow/formats/tables");
  const table = new ColumnTable(columns);
  table.addRecord(record as PartRecord);
  return table.take();
}

/** Each pair is also written as its line, so that one which could not be is an error here too. */
function collecting(ready: ReadyJob, pairs: Pair[]): Sink {
  const writeLine = LINE_WRITERS[instantiate(ready).job.output ?? "pairs"];
  return {
    emit(key, value) {
      writeLine(new ByteWriter(), key, value);
      const line = new ByteWriter();
      LINE_WRITERS.encoded(line, key, value);
      pairs.push(parseEncodedLine(line.span().toString()));
    },
    finish() {},
  };
}
