import { pathToFileURL } from "node:url";
import { messageOf, WindrowError } from "@windrow/core/errors";
import { truncate } from "@windrow/core/wording";
import type { Job, Step } from "../job.js";
import type { Groups } from "../shuffle/groups.js";

export type Emit = (key: unknown, value: unknown) => void;

type Hook = `${"mapper" | "combiner" | "reducer"}${"Init" | "Final"}`;

const EXCERPT_LENGTH = 200;

/** Calls a job's functions, hands on what they yield, and says where they failed. */
export class JobCaller {
  constructor(
    readonly job: Job,
    /** The job's source file, where it has one. */
    private readonly file?: string,
  ) {}

  hook(step: Step, name: Hook, emit: Emit): void {
    try {
      drain(step[name]?.call(this.job), emit);
    } catch (error) {
      throw this.blame(error, name);
    }
  }

  /** Gives the current key to the step's combiner or reducer, or else passes its pairs on. */
  group(step: Step, name: "combiner" | "reducer", key: unknown, groups: Groups, emit: Emit): void {
    try {
      const fold = step[name];
      if (fold) drain(fold.call(this.job, key, groups.values()), emit);
      else for (const value of groups.values()) emit(key, value);
    } catch (error) {
      throw this.blame(error, name, `the key ${excerpt(groups.encodedKey().toString())}`);
    }
  }

  /** The step's mapper, as somewhere to emit to. Its failures are left for the caller to place. */
  mapper(step: Step, emit: Emit): Emit {
    const { mapper } = step;
    return mapper ? (key, value) => drain(mapper.call(this.job, key, value), emit) : emit;
  }

  /** A `WindrowError` already says what and where, so it is left as it is. */
  blame(error: unknown, name: string, subject?: string): Error {
    if (error instanceof WindrowError) return error;
    const on = subject === undefined ? "" : ` on ${subject}`;
    const cause = messageOf(error).replace(/[.\s]*$/, ".");
    return new WindrowError(`The ${name} failed${this.placeOf(error)}${on}: ${cause}`, {
      cause: error,
    });
  }

  private placeOf(error: unknown): string {
    if (this.file === undefined) return "";
    const stack = error instanceof Error ? (error.stack ?? "") : "";
    const frames = stack.replaceAll(pathToFileURL(this.file).href, this.file).split(this.file);
    const line = frames.slice(1).find((rest) => /^:\d/.test(rest));
    return ` at ${this.file}${line?.match(/^:\d+/)?.[0] ?? ""}`;
  }
}

/** Emits each pair of what a job's function returned. */
export function drain(pairs: unknown, emit: Emit): void {
  if (pairs === undefined) return;
  if (typeof (pairs as Partial<Iterable<unknown>> | null)?.[Symbol.iterator] !== "function") {
    // Its own failure would otherwise end the process before this one is shown.
    if (pairs instanceof Promise) pairs.catch(() => {});
    throw new TypeError("it must be a generator, such as *mapper(key, value), and not async");
  }
  for (const pair of pairs as Iterable<unknown>) {
    if (!Array.isArray(pair) || pair.length !== 2) {
      throw new TypeError(`it must yield [key, value], not ${excerpt(JSON.stringify(pair))}`);
    }
    emit(pair[0], pair[1]);
  }
}

export function excerpt(text = "undefined"): string {
  return truncate(text, EXCERPT_LENGTH);
}

/** Where a task's pairs end up: a shuffle, or the job's output. */
export interface Sink {
  /** Keeps neither the key nor the value. */
  readonly emit: Emit;
  /** Writes whatever is still held. */
  finish(): void;
}
