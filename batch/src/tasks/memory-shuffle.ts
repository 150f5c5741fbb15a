import { type ByteSpan, ByteWriter } from "@windrow/core/columns";
import { takeValue } from "../encoding/values.js";
import type { Step } from "../job.js";
import { seededRandom } from "../seeded-random.js";
import { PairBuffer } from "../shuffle/pair-buffer.js";
import type { PairCursor, PairWriter } from "../shuffle/pairs.js";
import type { Sink } from "./job-caller.js";
import { sortsValues } from "./stages.js";
import type { Task } from "./task.js";

/** For tests of jobs: the usual shuffle, but for its files, and with the order of values mixed up. */
export class MemoryShuffle {
  private readonly held: { key: ByteWriter; value: unknown }[] = [];

  constructor(
    private readonly combinerRuns: number,
    private readonly seed: number,
  ) {}

  sinkFor(task: Task): Sink {
    const step = task.stage.shuffles!;
    const hold: PairWriter["write"] = (span, values) => {
      const key = new ByteWriter();
      key.append(span);
      for (const value of takeAll(values)) this.held.push({ key, value });
    };
    let sink = task.shuffleInto({ write: hold, endRun() {} }, Infinity, withoutCombiner(step));
    for (let run = 0; run < this.combinerRuns && step.combiner && !sortsValues(step); run++) {
      const next = sink;
      const write: PairWriter["write"] = (key, values) => {
        for (const value of takeAll(values)) next.emit(JSON.parse(key.toString()), value);
      };
      sink = task.shuffleInto({ write, endRun: () => next.finish() }, Infinity);
    }
    return sink;
  }

  sorted(): PairCursor {
    const buffer = new PairBuffer();
    const ranked = this.held.map((pair, index) => ({
      ...pair,
      rank: seededRandom(this.seed, `${index}`),
    }));
    ranked.sort((a, b) => a.rank - b.rank);
    for (const { key, value } of ranked) buffer.add(key.span(), value);
    return buffer.sorted();
  }
}

function* takeAll(values: ByteSpan): Generator<unknown> {
  while (values.start < values.end) yield takeValue(values);
}

function withoutCombiner({ sortValues, sortBy }: Step): Step {
  return { sortValues, sortBy };
}
