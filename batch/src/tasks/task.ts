import { setImmediate } from "node:timers/promises";
import type { Counters } from "../counters.js";
import type { JobContext } from "../job-context.js";
import { instantiate, type ReadyJob } from "../job-source.js";
import { Groups } from "../shuffle/groups.js";
import type { PairCursor, PairWriter } from "../shuffle/pairs.js";
import type { Sink } from "./job-caller.js";
import { type Emit, JobCaller } from "./job-caller.js";
import { ShuffleSink } from "./shuffle-sink.js";
import { type Stage, stagesOf } from "./stages.js";

/** A reducer lets signals and timers through this often. */
const KEYS_PER_TURN = 1024;

/** Gives a task's input to `emit`, which leads to the stage's first mapper. */
export type TaskInput = (caller: JobCaller, stage: Stage, emit: Emit) => Promise<void>;

/** One run of one stage, on an instance of its own. Runners differ only in its two ends. */
export class Task {
  readonly stage: Stage;
  private readonly caller: JobCaller;
  private readonly settings: JobContext;

  constructor(ready: ReadyJob, stageIndex: number) {
    const { job, settings } = instantiate(ready);
    this.settings = settings;
    this.caller = new JobCaller(job, ready.file);
    this.stage = stagesOf(job)[stageIndex]!;
  }

  /** For a stage that feeds a shuffle. */
  shuffleInto(runs: PairWriter, bufferBytes: number, step = this.stage.shuffles!): Sink {
    return new ShuffleSink(this.caller, step, runs, bufferBytes);
  }

  async run(feed: TaskInput, sink: Sink): Promise<Counters> {
    const { caller, stage } = this;
    // `inlets[i]` leads into mapper i, and so `inlets[i + 1]` takes what that step yields.
    const inlets = [sink.emit];
    for (const step of stage.maps.toReversed()) inlets.unshift(caller.mapper(step, inlets[0]!));
    const steps = stage.maps.map((step, index) => ({ step, emit: inlets[index + 1]! }));

    for (const { step, emit } of steps.toReversed()) caller.hook(step, "mapperInit", emit);
    await feed(caller, stage, stage.maps[0]?.columnMapper ? inlets[1]! : inlets[0]!);
    for (const { step, emit } of steps) caller.hook(step, "mapperFinal", emit);
    sink.finish();
    return this.settings.counters.totals();
  }
}

/** Feeds a stage what its reducer makes of sorted pairs. */
export function reducing(pairs: PairCursor): TaskInput {
  return async (caller, { reduces }, emit) => {
    const step = reduces!;
    const groups = new Groups(pairs);
    const reduceSome = () => {
      for (let count = 0; count < KEYS_PER_TURN; count++) {
        if (!groups.advance()) return false;
        caller.group(step, "reducer", groups.key(), groups, emit);
      }
      return true;
    };
    caller.hook(step, "reducerInit", emit);
    while (reduceSome()) await setImmediate();
    caller.hook(step, "reducerFinal", emit);
  };
}
