import { UsageError } from "@windrow/core/errors";
import type { Place } from "@windrow/core/places";
import { type Instant, parseTimeRange } from "@windrow/core/time";
import type { Counters } from "./counters.js";
import type { Pair } from "./encoding/lines.js";
import { findInput } from "./inputs/find-input.js";
import type { JobOptions } from "./job-context.js";
import { instantiate, type ReadyJob } from "./job-source.js";
import { openOutputFolder } from "./outputs/output-folder.js";
import { collectPairs, copyLines } from "./outputs/read-output.js";
import { type JobReference, openJob, withOptions } from "./prepare-job.js";
import type { RunnerOptions } from "./runners/runner.js";
import { withSession } from "./session.js";

export interface RunJobOptions extends RunnerOptions {
  /** The job's own, such as `{ field: "max" }`. */
  readonly options?: JobOptions;
  /** Keeps the records whose `window_start`, or else `time`, is in `[from, to)`. */
  readonly from?: Instant;
  readonly to?: Instant;
  /** A new folder for `part-00000…` and `_SUCCESS`, or a stream to write the lines to. */
  readonly output?: string | NodeJS.WritableStream;
  /** Lets `output` replace an earlier job's output. */
  readonly overwrite?: boolean;
}

export interface JobResult<Output = Pair> {
  /** What the job yielded, in order. Empty if it was given an `output`. */
  readonly pairs: Output[];
  readonly counters: Counters;
}

type Statistic = "count" | "max" | "mean" | "min" | "stddev";
type Inputs = string | readonly string[];

/**
 * Runs a job over lakes, folders, globs or files. Threads and Hadoop load a job from its file,
 * so one that is given as a class runs inline.
 */
export function runJob(
  job: Exclude<Statistic, "count"> | "stats",
  inputs: Inputs,
  options?: RunJobOptions,
): Promise<JobResult<[Statistic, number]>>;
export function runJob(
  job: "combine",
  inputs: Inputs,
  options?: RunJobOptions,
): Promise<JobResult<[Place, number]>>;
export function runJob(
  job: JobReference,
  inputs: Inputs,
  options?: RunJobOptions,
): Promise<JobResult>;
export async function runJob(job: JobReference, inputs: Inputs, options: RunJobOptions = {}) {
  return runReadyJob(withOptions(await openJob(job), options.options), [inputs].flat(), options);
}

export async function runReadyJob(
  ready: ReadyJob,
  inputs: readonly string[],
  options: RunJobOptions,
): Promise<JobResult> {
  const { output, overwrite = false } = options;
  const range = parseTimeRange(options);
  const { job } = instantiate(ready);
  const runner = runnerFor(ready, options);
  const isTrusted = ready.name !== undefined;
  return withSession({ ...options, runner }, { isTrusted }, async (session) => {
    const destination =
      typeof output === "string" ? await openOutputFolder(session, output, overwrite) : output;
    const input = await findInput(session, job, inputs, range);
    const format = destination ? (job.output ?? "pairs") : "encoded";
    const { parts, counters } = await session.runner.run(ready, input, format);
    if (!destination) return { pairs: await collectPairs(parts), counters };
    if ("publish" in destination) await destination.publish(parts);
    else await copyLines(parts, destination, session.signal);
    return { pairs: [], counters };
  });
}

function runnerFor({ name, file }: ReadyJob, { runner }: RunnerOptions) {
  if (name || file) return runner;
  if (runner === undefined || runner === "inline") return "inline";
  throw new UsageError(`The ${runner} runner loads a job from its file; give the file's path.`);
}
