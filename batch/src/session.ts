import { UsageError, WindrowError } from "@windrow/core/errors";
import { type Logger, silentLogger } from "@windrow/core/logger";
import { withScratchFolder } from "@windrow/core/scratch-folder";
import { openRunner } from "./runners/open-runner.js";
import type { Runner, RunnerOptions } from "./runners/runner.js";

/** A runner and a temporary folder, for the length of one command. */
export interface Session {
  readonly runner: Runner;
  readonly scratchFolder: string;
  readonly logger: Logger;
  readonly signal?: AbortSignal;
  /** The location at which a store opens what the user wrote, which may be an `hdfs://` path. */
  resolve(location: string): Promise<string>;
}

/**
 * Runs `work`, and cleans up however it ends. `isTrusted` says that its jobs are our own, which
 * may then use the calling thread as one of the workers rather than wait for another to start.
 */
export async function withSession<Result>(
  options: RunnerOptions,
  { isTrusted }: { isTrusted: boolean },
  work: (session: Session) => Promise<Result>,
): Promise<Result> {
  const { logger = silentLogger, signal } = options;
  return withScratchFolder("batch", async (scratchFolder) => {
    let runner: Runner | undefined;
    const stop = () => void runner?.close().catch(() => {});
    signal?.addEventListener("abort", stop);
    try {
      runner = await openRunner({ options, scratchFolder, isTrusted });
      signal?.throwIfAborted();
      const resolve = runner.resolve?.bind(runner) ?? refuseHdfs;
      return await work({ runner, scratchFolder, logger, signal, resolve });
    } catch (error) {
      throw signal?.aborted ? new WindrowError("The job was stopped before its end.") : error;
    } finally {
      signal?.removeEventListener("abort", stop);
      await runner?.close();
    }
  });
}

async function refuseHdfs(location: string): Promise<string> {
  if (!/^hdfs:\/\//i.test(location)) return location;
  throw new UsageError(
    `${location} needs -r hadoop; to run here, write it as webhdfs://host:9870/path.`,
  );
}
