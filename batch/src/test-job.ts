import type { ColumnBatch } from "@windrow/core/columns";
import type { PartRecord } from "@windrow/sinks/parts/part";
import { CounterTally } from "./counters.js";
import { draw } from "./draw.js";
import { ByteWriter } from "./encoding/bytes.js";
import { LINE_WRITERS, type Pair, parseEncodedLine } from "./encoding/lines.js";
import { readValue } from "./encoding/values.js";
import type { JobClass, Step } from "./job.js";
import { instantiate, type ReadyJob } from "./job-source.js";
import { openJob, withOptions } from "./prepare-job.js";
import type { JobResult } from "./run-job.js";
import type { JobOptions } from "./settings.js";
import { PairBuffer } from "./shuffle/pair-buffer.js";
import type { PairCursor, PairWriter } from "./shuffle/pairs.js";
import { drain, excerpt } from "./tasks/job-caller.js";
import type { Sink } from "./tasks/sink.js";
import { inputFormatOf, sortsValues, stagesOf } from "./tasks/stages.js";
import { type Feed, reducing, Task } from "./tasks/task.js";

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
  const counters = new CounterTally();
  const pairs: Pair[] = [];
  const all = [...rows];
  const half = Math.ceil(all.length / 2);
  let feeds =
    all.length < 2 ? [feeding(all)] : [feeding(all.slice(0, half)), feeding(all.slice(half))];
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

function feeding(rows: readonly unknown[]): Feed {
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
  const { ColumnTable } = await import("@windrow/sinks/text/column-table");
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

/** The usual shuffle, but for its files, and with the order of values mixed up. */
class MemoryShuffle {
  private readonly held: { key: ByteWriter; value: unknown }[] = [];

  constructor(
    private readonly combinerRuns: number,
    private readonly seed: number,
  ) {}

  sinkFor(task: Task): Sink {
    const step = task.stage.shuffles!;
    const hold: PairWriter["write"] = ({ bytes, start, end }, value) => {
      const key = new ByteWriter();
      key.copy(bytes, start, end);
      this.held.push({ key, value: readValue(value) });
    };
    let sink = task.shuffleInto({ write: hold, endRun() {} }, Infinity, withoutCombiner(step));
    for (let run = 0; run < this.combinerRuns && step.combiner && !sortsValues(step); run++) {
      const next = sink;
      const write: PairWriter["write"] = (key, value) =>
        next.emit(JSON.parse(key.toString()), readValue(value));
      sink = task.shuffleInto({ write, endRun: () => next.finish() }, Infinity);
    }
    return sink;
  }

  sorted(): PairCursor {
    const buffer = new PairBuffer();
    const ranked = this.held.map((pair, index) => ({ ...pair, rank: draw(this.seed, `${index}`) }));
    for (const { key, value } of ranked.sort((a, b) => a.rank - b.rank))
      buffer.add(key.span(), value);
    return buffer.sorted();
  }
}

function withoutCombiner({ sortValues, sortBy }: Step): Step {
  return { sortValues, sortBy };
}
