import type { JobClass } from "../job.js";

/** Each is loaded only when it is run. Those with a colon are run by the program before it. */
export const BUILT_IN_JOBS = loaders({
  max: async () => (await import("./statistics.js")).Max,
  min: async () => (await import("./statistics.js")).Min,
  mean: async () => (await import("./statistics.js")).Mean,
  stddev: async () => (await import("./statistics.js")).Stddev,
  stats: async () => (await import("./statistics.js")).Stats,
  combine: async () => (await import("./combine.js")).Combine,
  "recompute:windows": async () => (await import("../recompute/windows-job.js")).Windows,
  "kmeans:profiles": async () => (await import("../kmeans/profiles-job.js")).Profiles,
  "kmeans:vectors": async () => (await import("../kmeans/vectors-job.js")).Vectors,
  "kmeans:sample": async () => (await import("../kmeans/cluster-jobs.js")).Sample,
  "kmeans:iteration": async () => (await import("../kmeans/cluster-jobs.js")).Iteration,
  "kmeans:membership": async () => (await import("../kmeans/cluster-jobs.js")).Membership,
});

export type BuiltInJobName = keyof typeof BUILT_IN_JOBS;

/** Keeps the names in the type, and the classes out of it and so out of the shipped declarations. */
function loaders<Name extends string>(jobs: Record<Name, () => Promise<JobClass>>) {
  return jobs;
}
