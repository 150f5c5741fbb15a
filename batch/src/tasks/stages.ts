import { WindrowError } from "@windrow/core/errors";
import type { InputFormat, Job, Step } from "../job.js";

/**
 * The work between two shuffles, which one task does without writing anything in between.
 *
 *     steps    | mapper 1 > reducer 1 | mapper 2 | mapper 3 > reducer 3 |
 *     stages   |    0     |              1                  |     2     |
 */
export interface Stage {
  /** The step whose reducer feeds the stage. The first stage has none, and reads the input. */
  readonly reduces?: Step;
  readonly maps: readonly Step[];
  /** The step whose shuffle the stage feeds. The last stage has none, and writes the output. */
  readonly shuffles?: Step;
}

export function stagesOf(job: Job): Stage[] {
  const stages: Stage[] = [];
  let open: Stage = { maps: [] };
  for (const step of stepsOf(job)) {
    open = { ...open, maps: [...open.maps, step] };
    if (!hasShuffle(step)) continue;
    stages.push({ ...open, shuffles: step });
    open = { reduces: step, maps: [] };
  }
  return [...stages, open];
}

export function sortsValues(step: Step): boolean {
  return Boolean(step.sortValues || step.sortBy);
}

/** What `reducerFinal` yields would otherwise depend on the runner and the size of the input. */
export function maxReducersOf(step: Step | undefined): number {
  return step?.reducers ?? (step?.reducerFinal ? 1 : Infinity);
}

export function inputFormatOf(job: Job): InputFormat {
  return job.input ?? (stepsOf(job)[0]!.columnMapper ? "records" : "text");
}

/** Finds what the type checker would have, since a job file is run without it. */
export function checkJob(job: Job): void {
  const problem = problemOf(job);
  if (problem) throw new WindrowError(`The job ${job.constructor.name} ${problem}.`);
}

function problemOf(job: Job): string | undefined {
  const steps = stepsOf(job);
  if (!Array.isArray(steps) || steps.length === 0) return "must give an array from steps()";
  const mrjobName = ["mapper", "combiner", "reducer"]
    .flatMap((name) => [`${name}_init`, `${name}_final`])
    .find((name) => steps.some((step) => name in step));
  if (mrjobName) return `has ${mrjobName}, which is never called; write it in camel case`;
  if (!steps.every((step) => hasShuffle(step) || hasMapper(step))) {
    return "has a step with no mapper, combiner or reducer; give it at least one";
  }
  if (!["text", "json", "records", "pairs"].includes(inputFormatOf(job))) {
    return `has the input "${job.input}"; choose "text", "json", "records" or "pairs"`;
  }
  if (!["pairs", "json", "text"].includes(job.output ?? "pairs")) {
    return `has the output "${job.output}"; choose "pairs", "json" or "text"`;
  }
  if (steps.slice(1).some((step) => step.columnMapper)) {
    return "has a columnMapper after its first step; use a mapper there";
  }
  if (steps[0]!.columnMapper && !(job.columns && inputFormatOf(job) === "records")) {
    return 'has a columnMapper, so its input must be "records" and it must list its columns';
  }
  if (steps.some(({ reducers = 1 }) => !(Number.isInteger(reducers) && reducers >= 1))) {
    return "must set reducers to a whole number from 1 up";
  }
  return undefined;
}

function stepsOf(job: Job): readonly Step[] {
  const steps = job.steps?.() ?? [job];
  if (!job.steps || !sortsValues(job) || !Array.isArray(steps)) return steps;
  // As in mrjob, the job's own setting holds for each step that reduces, unless that has its own.
  const { sortValues, sortBy } = job;
  return steps.map((step) =>
    hasShuffle(step) && step.sortValues === undefined && !step.sortBy
      ? Object.create(step, Object.getOwnPropertyDescriptors({ sortValues, sortBy }))
      : step,
  );
}

function hasMapper(step: Step): boolean {
  return Boolean(step.mapper || step.columnMapper || step.mapperInit || step.mapperFinal);
}

function hasShuffle(step: Step): boolean {
  const { combiner, reducer, reducerInit, reducerFinal } = step;
  return Boolean(combiner || reducer || reducerInit || reducerFinal) || sortsValues(step);
}
