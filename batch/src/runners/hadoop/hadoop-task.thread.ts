// The program that Hadoop Streaming runs as mapper and as reducer. Its argument is the stage.

import { readFileSync } from "node:fs";
import { messageOf } from "@windrow/core/errors";
import { openStore } from "@windrow/sinks/stores";
import { parseJson } from "../../encoding/json-text.js";
import { reading } from "../../inputs/read-splits.js";
import { jobClassAmong, loadJob } from "../../job-source.js";
import { LineSink } from "../../tasks/line-sink.js";
import { printToStandardError } from "../../tasks/redirect-console.js";
import { reducing, Task } from "../../tasks/task.js";
import { PLAN_FILE, type TaskPlan, type TaskReport } from "./plan.js";
import { LineCursor, NO_PAIR, readStandardInput, writeStandardOutput } from "./standard-streams.js";

/** A container's memory is mostly its JVM's. */
const BUFFER_BYTES = 32 << 20;
/** Hadoop kills a task that is silent for ten minutes. */
const STATUS_EVERY_MS = 30_000;

type Exports = Record<string, unknown>;

printToStandardError();

/** `jobExports` are those of the user's file, if the job is not built in. */
export async function runHadoopTask(jobExports: Exports | undefined): Promise<void> {
  const plan = parseJson(readFileSync(PLAN_FILE, "utf8")) as TaskPlan;
  const stage = Number(process.argv[2]);
  const partition = Number(process.env.mapreduce_task_partition);
  const task = `${stage}-${partition}`;
  setInterval(() => console.error(`reporter:status:stage ${stage}`), STATUS_EVERY_MS).unref();
  const report: TaskReport = await runStage(plan, jobExports, stage, partition).then(
    (counters) => ({ task, counters }),
    (error) => ({ task, failure: messageOf(error) }),
  );
  if (report.failure !== undefined) console.error(report.failure);
  const name = `${task}-${crypto.randomUUID()}.json`;
  await openStore(plan.reports).write(name, [Buffer.from(JSON.stringify(report))]);
  process.exit(report.counters ? 0 : 1);
}

async function runStage(
  plan: TaskPlan,
  jobExports: Exports | undefined,
  stage: number,
  partition: number,
) {
  const { source } = plan;
  const job = jobExports
    ? { ...source, Class: jobClassAmong(jobExports, source.file!) }
    : await loadJob(source);
  const task = new Task(job, stage);
  // A first stage is handed one line only to make it start: it reads its share of the files itself.
  if (stage === 0) readFileSync(0);
  const feed =
    stage === 0
      ? reading(plan.inputs[partition]!, () => {})
      : reducing(new LineCursor(readStandardInput));
  const lines = new LineSink(plan.output, writeStandardOutput);
  if (!task.stage.shuffles) return task.run(feed, lines);
  writeStandardOutput(NO_PAIR);
  return task.run(feed, task.shuffleInto(lines, BUFFER_BYTES));
}
