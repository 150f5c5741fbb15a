export type { Column, ColumnBatch, TextColumn } from "@windrow/core/columns";
export type { Place } from "@windrow/core/places";
export type { Counters } from "./counters.js";
export {
  type InputFormat,
  Job,
  type JobClass,
  type OutputFormat,
  type Pairs,
  type Step,
} from "./job.js";
export { type Cluster, type KmeansOptions, type KmeansResult, kmeans } from "./kmeans/kmeans.js";
export { type RecomputeOptions, type RecomputeResult, recompute } from "./recompute/recompute.js";
export { type JobResult, type RunJobOptions, runJob } from "./run-job.js";
export type { HadoopOptions } from "./runners/hadoop/hadoop-options.js";
export type { Progress, RunnerName, RunnerOptions } from "./runners/runner.js";
export { type TestJobOptions, testJob } from "./test-job.js";
