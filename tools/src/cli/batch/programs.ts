// The three kinds of JOB: a job, and the two programs that run several.

import type { Counters, RunnerOptions } from "@windrow/batch";
import type { JobOptions, OptionSpec } from "@windrow/batch/job-context";
import { jsonText } from "@windrow/batch/json-text";
import { KMEANS_DEFAULTS } from "@windrow/batch/kmeans-settings";
import { openJob, withOptions } from "@windrow/batch/prepare-job";
import { runReadyJob } from "@windrow/batch/run-job";
import { UsageError } from "@windrow/core/errors";
import type { Logger } from "@windrow/core/logger";
import { countOf } from "@windrow/core/wording";

interface CommonOptions extends RunnerOptions {
  readonly from?: string;
  readonly to?: string;
  readonly output?: string;
  readonly overwrite?: boolean;
  readonly logger: Logger;
}

interface Program {
  readonly declared: readonly OptionSpec[];
  run(inputs: string[], own: JobOptions, common: CommonOptions): Promise<void>;
}

export async function openProgram(name: string): Promise<Program> {
  if (name === "recompute") return RECOMPUTE;
  if (name === "kmeans") return KMEANS;
  const opened = await openJob(name);
  return {
    declared: opened.declared,
    async run(inputs, own, common) {
      const options = { ...common, output: common.output ?? process.stdout };
      // As with mrjob, a job file that is given no input reads a pipe.
      const readsPipe = inputs.length === 0 && opened.job.file && !process.stdin.isTTY;
      const all = readsPipe ? ["-"] : required(inputs);
      const { counters } = await runReadyJob(withOptions(opened, own), all, options);
      logCounters(counters, common.logger);
    },
  };
}

const RECOMPUTE: Program = {
  declared: [
    option("window", "", "with -o: the view's window, such as 10m"),
    option("slide", "", "with -o: the view's slide"),
    option("format", "", "with -o: parquet or json"),
  ],
  async run([lake, ...others], own, common) {
    if (lake === undefined || others.length > 0) throw new UsageError("recompute takes one lake.");
    const { recompute } = await import("@windrow/batch/recompute");
    const result = await recompute(lake, { ...common, ...own });
    printPairs(Object.entries(result).sort());
    if (result.windows === 0) common.logger.info("No final window has readings to recompute.");
  },
};

const KMEANS: Program = {
  declared: [
    option("k", KMEANS_DEFAULTS.k, "how many clusters"),
    option("seed", KMEANS_DEFAULTS.seed, "the same seed gives the same clusters"),
    option("threshold", KMEANS_DEFAULTS.threshold, "stop when no centre moves further"),
    option("iterations", KMEANS_DEFAULTS.iterations, "stop after this many at most"),
    option("field", KMEANS_DEFAULTS.field, "the column that makes up a profile"),
  ],
  async run(inputs, own, common) {
    const { kmeans } = await import("@windrow/batch/kmeans");
    const result = await kmeans(required(inputs), { ...common, ...own });
    printPairs([...result.clusters.entries()]);
    const rounds = countOf(result.iterations, "iteration");
    if (result.hasConverged) common.logger.info(`It converged after ${rounds}.`);
    else common.logger.warn(`It had not converged after ${rounds}; raise --iterations.`);
  },
};

function option(name: string, fallback: OptionSpec["fallback"], help: string): OptionSpec {
  return { name, fallback, help, isFile: false };
}

function required(inputs: string[]): string[] {
  if (inputs.length > 0) return inputs;
  throw new UsageError("There is no input; give a lake, a folder, a glob or files after the job.");
}

function printPairs(pairs: readonly unknown[][]): void {
  process.stdout.write(pairs.map((pair) => `${pair.map(jsonText).join("\t")}\n`).join(""));
}

/** In mrjob's layout. */
function logCounters(counters: Counters, logger: Logger): void {
  const groups = Object.entries(counters).map(([group, totals]) => ({
    group,
    lines: Object.entries(totals).map(([name, total]) => `\t\t${name}=${total}`),
  }));
  const count = groups.flatMap(({ lines }) => lines).length;
  if (count === 0) return;
  const lines = groups.flatMap(({ group, lines }) => [`\t${group}`, ...lines]);
  logger.info([`Counters: ${count}`, ...lines].join("\n"));
}
