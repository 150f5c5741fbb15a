import type { JobClass } from "../job.js";

/** Each is loaded only when it is run. */
export const BUILT_IN_JOBS = {
  max: async () => (await import("./statistics.js")).Max,
  min: async () => (await import("./statistics.js")).Min,
  mean: async () => (await import("./statistics.js")).Mean,
  stddev: async () => (await import("./statistics.js")).Stddev,
  stats: async () => (await import("./statistics.js")).Stats,
  combine: async () => (await import("./combine.js")).Combine,
} satisfies Record<string, () => Promise<JobClass>>;

export type BuiltInJobName = keyof typeof BUILT_IN_JOBS;

/** What `windrow batch` takes. The last two are programs that run several jobs. */
export const COMMAND_JOB_NAMES = [
  "max",
  "min",
  "mean",
  "stddev",
  "stats",
  "combine",
  "recompute",
  "kmeans",
];
