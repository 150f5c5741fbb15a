import { UsageError } from "@windrow/core/errors";

export interface KmeansSettings {
  /** How many clusters. */
  readonly k: number;
  /** The same seed gives the same clusters. */
  readonly seed: number;
  /** It has converged when no centre moves further than this. */
  readonly threshold: number;
  /** It stops after this many, converged or not. */
  readonly iterations: number;
  /** The column that makes up a place's profile. */
  readonly field: string;
}

export const KMEANS_DEFAULTS: KmeansSettings = {
  k: 10,
  seed: 1,
  threshold: 0.001,
  iterations: 100,
  field: "variability",
};

const MAX_CLUSTERS = 1000;

export function parseKmeansSettings({
  k = KMEANS_DEFAULTS.k,
  seed = KMEANS_DEFAULTS.seed,
  threshold = KMEANS_DEFAULTS.threshold,
  iterations = KMEANS_DEFAULTS.iterations,
  field = KMEANS_DEFAULTS.field,
}: Partial<KmeansSettings>): KmeansSettings {
  if (!Number.isInteger(k) || k < 1 || k > MAX_CLUSTERS) {
    throw new UsageError(`-k must be a whole number from 1 to ${MAX_CLUSTERS}.`);
  }
  if (!Number.isInteger(iterations) || iterations < 1) {
    throw new UsageError("--iterations must be a whole number from 1 up.");
  }
  if (!(threshold >= 0)) throw new UsageError("--threshold must be 0 or more.");
  return { k, seed, threshold, iterations, field };
}
