import type { HadoopOptions, RunnerName } from "@windrow/batch";
import { printToStandardError } from "@windrow/batch/redirect-console";
import { UsageError } from "@windrow/core/errors";
import type { Command } from "commander";
import { withProgress } from "../progress-line.js";
import { stopSignal } from "../stop-signal.js";
import { parseJobFlags } from "./job-flags.js";
import { openProgram } from "./programs.js";

interface Flags extends Omit<HadoopOptions, "jobconf"> {
  runner: RunnerName;
  outputDir?: string;
  overwrite?: boolean;
  from?: string;
  to?: string;
  workers?: number;
  quiet?: boolean;
  jobconf?: string[];
}

export async function runBatchCommand(command: Command): Promise<void> {
  const [job, ...leftOver] = command.args;
  if (job === undefined || job.startsWith("-")) {
    throw new UsageError("Name a job first, as in: windrow batch stats LAKE.");
  }
  const { runner, outputDir, overwrite, from, to, workers, quiet, jobconf, ...hadoop } =
    command.opts<Flags>();
  printToStandardError();
  const program = await openProgram(job);
  const { inputs, options } = parseJobFlags(command, program.declared, leftOver);
  await withProgress(
    (logger) =>
      program.run(inputs, options, {
        runner,
        workers,
        from,
        to,
        overwrite,
        output: outputDir,
        hadoop: { ...hadoop, jobconf: Object.fromEntries((jobconf ?? []).map(toSetting)) },
        logger,
        onProgress: ({ phase, fraction }) =>
          logger.progress({ task: phase, done: fraction, total: 1, unit: "share" }),
        signal: stopSignal(),
      }),
    quiet,
  );
}

function toSetting(text: string): [key: string, value: string] {
  const [, key, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (key !== undefined && value !== undefined) return [key, value];
  throw new UsageError(`-D is "${text}"; write it as key=value.`);
}
