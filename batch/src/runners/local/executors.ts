import { WindrowError } from "@windrow/core/errors";
import type { Logger } from "@windrow/core/logger";
import { inlinePool, ThreadPool, WorkerCrash } from "@windrow/core/pool";
import { type ReadyJob, sourceOf } from "../../job-source.js";
import type * as TaskThread from "./batch-task.thread.js";
import { type LocalResult, type LocalTask, runLocalTask } from "./local-task.js";

const ATTEMPTS = 3;

/** Runs one task at a time. */
export interface Executor {
  run(job: ReadyJob, task: LocalTask, bytesRead: Float64Array): Promise<LocalResult>;
  /** Resolves once no task of it can still be writing. */
  close(): Promise<void>;
}

/** The calling thread. It costs nothing to start, but a job that crashes takes the process along. */
export function inlineExecutor(): Executor {
  const pool = inlinePool({ runTask: (start: () => Promise<LocalResult>) => start() });
  let running: Promise<unknown> = Promise.resolve();
  let isClosed = false;
  return {
    run(job, task, bytesRead) {
      const result = pool.run("runTask", () =>
        runLocalTask(job, task, (sizeBytes) => {
          if (isClosed) throw new WindrowError("The job was stopped.");
          bytesRead[0]! += sizeBytes;
        }),
      );
      running = result.catch(() => {});
      return result;
    },
    async close() {
      isClosed = true;
      await running;
    },
  };
}

/** A worker thread, which is replaced if it crashes. An error in the job is not tried again. */
export function threadExecutor(logger: Logger): Executor {
  const module = new URL("./batch-task.thread.js", import.meta.url);
  const pool = new ThreadPool<typeof TaskThread>(module, { size: 1 });
  let isClosed = false;
  return {
    async run(job, task, bytesRead) {
      for (let attempt = 1; ; attempt++) {
        try {
          const fresh = { ...task, path: `${task.path}-attempt-${attempt}` };
          return await pool.run("runTask", { source: sourceOf(job), task: fresh, bytesRead });
        } catch (error) {
          if (!(error instanceof WorkerCrash) || isClosed) throw error;
          if (attempt === ATTEMPTS) {
            throw new WindrowError(
              `${error.message} Its task was tried ${ATTEMPTS} times; look for a crash with -r inline.`,
            );
          }
          logger.warn(`${error.message} Its task will be tried again.`);
          bytesRead[0] = 0;
        }
      }
    },
    close() {
      isClosed = true;
      return pool.close();
    },
  };
}
