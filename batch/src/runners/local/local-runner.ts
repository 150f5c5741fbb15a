import { rm } from "node:fs/promises";
import { join } from "node:path";
import { CounterTotals } from "../../counters.js";
import type { LineFormat } from "../../encoding/lines.js";
import { divideInput, type JobInput, sizeOfInput } from "../../inputs/splits.js";
import { instantiate, type ReadyJob } from "../../job-source.js";
import { partition } from "../../shuffle/partitions.js";
import { sizeOfRuns } from "../../shuffle/runs.js";
import { maxReducersOf, stagesOf } from "../../tasks/stages.js";
import { type Outcome, type Progress, phaseName, type Runner } from "../runner.js";
import type { Executor } from "./executors.js";
import type { LocalResult, LocalTask } from "./local-task.js";

const MIB = 1024 * 1024;
/** Large, because each task numbers and sorts the keys anew, and adds runs to the merge. */
const MAX_TASK_BYTES = 4096 * MIB;
/** For less than this, a built-in job is done before another thread has started. */
const MIN_BUILT_IN_TASK_BYTES = MIB;
/** What the shuffle's buffers may hold: just short of the sizes at which they would double. */
const ALL_BUFFERS_BYTES = 240 * MIB;
const ONE_BUFFER_BYTES = { least: 15 * MIB, most: 120 * MIB };
const PROGRESS_EVERY_MS = 200;

/**
 * Runs jobs on this machine. Tasks are cut by size alone and their results are taken in order, so
 * the output does not depend on which executor was quicker.
 */
export class LocalRunner implements Runner {
  private taskCount = 0;

  constructor(
    private readonly executors: readonly Executor[],
    private readonly scratchFolder: string,
    private readonly onProgress?: (progress: Progress) => void,
    private readonly bufferBytes = bufferBytesOf(executors.length),
  ) {}

  async run(job: ReadyJob, input: JobInput, output: LineFormat): Promise<Outcome> {
    const stages = stagesOf(instantiate(job).job);
    const counters = new CounterTotals();
    let results: LocalResult[] = [];
    for (const [stage, { reduces }] of stages.entries()) {
      const runs = results.flatMap((result) => result.runs);
      const sizeBytes = reduces ? sizeOfRuns(runs) : sizeOfInput(input);
      const count = Math.min(this.taskCountFor(job, sizeBytes), maxReducersOf(reduces));
      const inputs = reduces ? partition(runs, count) : divideInput(input, count);
      const tasks = inputs.map((input) => this.newTask(stage, input, output));
      const spent = results.map(({ part }) => part.location);
      results = await this.runTasks(job, tasks, phaseName(stage, stages.length), sizeBytes);
      for (const result of results) counters.addAll(result.counters);
      await Promise.all(spent.map((path) => rm(path, { force: true })));
    }
    return { parts: results.map(({ part }) => part), counters: counters.totals() };
  }

  async close(): Promise<void> {
    await Promise.all(this.executors.map((executor) => executor.close()));
  }

  /** A multiple of the number of executors, so that they end together. */
  private taskCountFor(job: ReadyJob, sizeBytes: number): number {
    const { length } = this.executors;
    const count = length * Math.ceil(sizeBytes / (length * MAX_TASK_BYTES));
    return Math.max(
      1,
      job.name ? Math.min(count, Math.floor(sizeBytes / MIN_BUILT_IN_TASK_BYTES)) : count,
    );
  }

  private newTask(stage: number, input: LocalTask["input"], output: LineFormat): LocalTask {
    const path = join(this.scratchFolder, `task-${this.taskCount++}`);
    return { stage, input, output, path, bufferBytes: this.bufferBytes };
  }

  private async runTasks(job: ReadyJob, tasks: LocalTask[], phase: string, sizeBytes: number) {
    const results: LocalResult[] = [];
    const bytesRead = new Float64Array(new SharedArrayBuffer(8 * tasks.length));
    const report = () => {
      const total = bytesRead.reduce((sum, bytes) => sum + bytes, 0);
      this.onProgress?.({ phase, fraction: total < sizeBytes ? total / sizeBytes : 1 });
    };
    const timer = setInterval(report, PROGRESS_EVERY_MS);
    const queue = tasks.entries();
    const takeTasks = async (executor: Executor) => {
      for (const [index, task] of queue) {
        results[index] = await executor.run(job, task, bytesRead.subarray(index, index + 1));
      }
    };
    await Promise.all(this.executors.map(takeTasks)).finally(() => clearInterval(timer));
    report();
    return results;
  }
}

function bufferBytesOf(executorCount: number): number {
  const { least, most } = ONE_BUFFER_BYTES;
  return Math.min(most, Math.max(least, ALL_BUFFERS_BYTES / executorCount));
}
