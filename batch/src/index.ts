export {
  type Counters,
  type InputFormat,
  Job,
  type JobClass,
  type OutputFormat,
  type Pairs,
  type Step,
} from "./job.js";
export type { Place } from "./jobs/places.js";
export { type JobResult, type RunJobOptions, runJob } from "./run-job.js";
export type { Progress } from "./runners/runner.js";
export type { RunnerName, RunnerOptions } from "./session.js";
