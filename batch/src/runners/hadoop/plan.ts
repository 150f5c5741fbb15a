// What the launcher and its tasks tell each other.
import { readWhole, type Store } from "@windrow/sinks/stores";
import { type Counters, CounterTotals } from "../../counters.js";
import type { LineFormat } from "../../encoding/lines.js";
import type { JobInput } from "../../inputs/splits.js";
import type { JobSource } from "../../job-source.js";

/** Shipped as a file, since Hadoop splits commands and their variables at every space. */
export const PLAN_FILE = "plan.json";

export interface TaskPlan {
  readonly source: JobSource;
  /** The share of each map task of the first stage. */
  readonly inputs: readonly JobInput[];
  readonly output: LineFormat;
  /** The location of a folder, in which each attempt leaves a report. */
  readonly reports: string;
}

/** Hadoop's own counters would fail a job that has more than 120, and mangle names with commas. */
export interface TaskReport {
  /** The same for every attempt at one task. */
  readonly task: string;
  readonly counters?: Counters;
  readonly failure?: string;
}

/** An attempt that was killed as it wrote leaves an empty file, which is passed over. */
export async function readReports(folder: Store): Promise<TaskReport[]> {
  const reports: TaskReport[] = [];
  for (const { name } of await folder.list("")) {
    const text = (await readWhole(folder, name))?.toString();
    if (text?.endsWith("}")) reports.push(JSON.parse(text));
  }
  return reports;
}

/** Counts each task once, however many attempts at it succeeded. */
export function countersOf(reports: readonly TaskReport[]): Counters {
  const byTask = new Map(
    reports.flatMap(({ task, counters }) => (counters ? [[task, counters]] : [])),
  );
  const sums = new CounterTotals();
  for (const counters of byTask.values()) sums.addAll(counters);
  return sums.totals();
}

/** The error of a task that never succeeded, if it left a report. */
export function failureOf(reports: readonly TaskReport[]): string | undefined {
  const succeeded = new Set(reports.filter(({ counters }) => counters).map(({ task }) => task));
  return reports.find(({ task }) => !succeeded.has(task))?.failure;
}
