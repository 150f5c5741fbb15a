import { type JobSource, loadJob } from "../../job-source.js";
import { printToStandardError } from "../../tasks/redirect-console.js";
import { type LocalResult, type LocalTask, runLocalTask } from "./local-task.js";

printToStandardError();

interface ThreadTask {
  readonly source: JobSource;
  readonly task: LocalTask;
  /** One number in shared memory, which the task adds to. */
  readonly bytesRead: Float64Array;
}

export async function runTask({ source, task, bytesRead }: ThreadTask): Promise<LocalResult> {
  return runLocalTask(await loadJob(source), task, (sizeBytes) => {
    bytesRead[0]! += sizeBytes;
  });
}
