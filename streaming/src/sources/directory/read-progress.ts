import type { Logger } from "@windrow/core/logger";
import type { FilePosition } from "./file-position.js";
import type { ReadTask } from "./read-planner.js";

/** Reports how many bytes of a plan's files have been read. */
export class ReadProgress {
  private readonly total: number;
  private done = 0;
  private current: { job: ReadTask; doneBytes: number } | undefined;

  constructor(
    jobs: readonly ReadTask[],
    private readonly logger: Logger,
  ) {
    this.total = jobs.reduce((sum, job) => sum + bytesUpTo(job, job.file.sizeBytes), 0);
  }

  note(job: ReadTask, { progress, taken }: FilePosition): void {
    const doneBytes = bytesUpTo(job, progress === "reading" ? taken.bytes : job.file.sizeBytes);
    this.done += doneBytes - (this.current?.job === job ? this.current.doneBytes : 0);
    this.current = { job, doneBytes };
    this.logger.progress?.({ task: "Reading", done: this.done, total: this.total, unit: "byte" });
  }
}

/** A compressed file's position counts inflated bytes, so it may lie past the file's end. */
function bytesUpTo({ file, position }: ReadTask, endByte: number): number {
  return Math.max(0, Math.min(endByte, file.sizeBytes) - position.taken.bytes);
}
