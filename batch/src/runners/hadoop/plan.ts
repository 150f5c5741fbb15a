// What the launcher and its tasks tell each other.

import type { Counters } from "../../counters.js";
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
