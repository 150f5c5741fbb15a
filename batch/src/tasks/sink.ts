import type { Emit } from "./job-caller.js";

/** Where a task's pairs end up: a shuffle, or the job's output. */
export interface Sink {
  /** Keeps neither the key nor the value. */
  readonly emit: Emit;
  /** Writes whatever is still held. */
  finish(): void;
}
