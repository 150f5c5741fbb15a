import type { Counters, RunJobOptions, RunnerName } from "@windrow/batch";
import { openJob, withOptions } from "@windrow/batch/prepare-job";
import { runReadyJob } from "@windrow/batch/run-job";
import { printToStandardError } from "@windrow/batch/tasks/console";
import { UsageError } from "@windrow/core/errors";
import type { Logger } from "@windrow/core/logger";
import type { Command } from "commander";
import { stopSignal } from "../stop-signal.js";
import { parseJobFlags } from "./job-flags.js";
import { ProgressLine } from "./progress-line.js";

interface Flags {
  runner: RunnerName;
  outputDir?: string;
  overwrite?: boolean;
  from?: string;
  to?: string;
  workers?: number;
  quiet?: boolean;
}

export async function runBatchCommand(command: Command): Promise<void> {
  const [job, ...leftOver] = command.args;
  if (job === undefined || job.startsWith("-")) {
    throw new UsageError("Name a job first, as in: windrow batch stats LAKE.");
  }
  const flags = command.opts<Flags>();
  const progress = new ProgressLine(flags.quiet ?? false);
  const common: RunJobOptions = {
    ...flags,
    output: flags.outputDir ?? process.stdout,
    logger: progress,
    onProgress: progress.show,
    signal: stopSignal(),
  };
  printToStandardError();
  try {
    const opened = await openJob(job);
    const { inputs, options } = parseJobFlags(command, opened.declared, leftOver);
    const { counters } = await runReadyJob(withOptions(opened, options), orStdin(inputs), common);
    logCounters(counters, progress);
  } finally {
    progress.clear();
  }
}

function orStdin(inputs: string[]): string[] {
  if (inputs.length > 0) return inputs;
  if (!process.stdin.isTTY) return ["-"];
  throw new UsageError("There is no input; give a lake, a folder, a glob or files after the job.");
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
