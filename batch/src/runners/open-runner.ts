import { UsageError } from "@windrow/core/errors";
import { silentLogger } from "@windrow/core/logger";
import { parseWorkers } from "@windrow/core/pool";
import { inlineExecutor, threadExecutor } from "./local/executors.js";
import { LocalRunner } from "./local/local-runner.js";
import type { Runner, RunnerName, RunnerOptions } from "./runner.js";

interface RunnerContext {
  readonly options: RunnerOptions;
  readonly scratchFolder: string;
  /** The jobs are our own, so they may use the calling thread as one of the workers. */
  readonly isTrusted: boolean;
}

const RUNNERS: Readonly<Record<RunnerName, (context: RunnerContext) => Promise<Runner>>> = {
  inline: async ({ options, scratchFolder }) =>
    new LocalRunner([inlineExecutor()], scratchFolder, options.onProgress),
  async threads({
    options: { workers, logger = silentLogger, onProgress },
    scratchFolder,
    isTrusted,
  }) {
    const executors = Array.from({ length: parseWorkers(workers) }, (_, index) =>
      isTrusted && index === 0 ? inlineExecutor() : threadExecutor(logger),
    );
    return new LocalRunner(executors, scratchFolder, onProgress);
  },
  async hadoop({ options, scratchFolder }) {
    const { HadoopRunner } = await import("./hadoop/hadoop-runner.js");
    return HadoopRunner.open(options, scratchFolder);
  },
};

export async function openRunner(context: RunnerContext): Promise<Runner> {
  const { runner = "threads", workers } = context.options;
  parseWorkers(workers);
  if (Object.hasOwn(RUNNERS, runner)) return RUNNERS[runner](context);
  throw new UsageError(`There is no runner "${runner}"; choose inline, threads or hadoop.`);
}
