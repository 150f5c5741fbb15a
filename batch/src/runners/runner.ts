import type { Logger } from "@windrow/core/logger";
import type { Counters } from "../counters.js";
import type { LineFormat } from "../encoding/lines.js";
import type { JobInput } from "../inputs/splits.js";
import type { ReadyJob } from "../job-source.js";
import type { HadoopOptions } from "./hadoop/hadoop-options.js";

export interface Progress {
  /** Such as `map` or `reduce 2`. */
  readonly phase: string;
  /** Of that phase, from 0 to 1. */
  readonly fraction: number;
}

/** A file of output lines. */
export interface OutputPart {
  readonly location: string;
  readonly sizeBytes: number;
}

export interface Outcome {
  /** In order. They are temporary, and last until the runner is closed. */
  readonly parts: readonly OutputPart[];
  readonly counters: Counters;
}

/** Somewhere to run jobs, one after another. */
export interface Runner {
  run(job: ReadyJob, input: JobInput, output: LineFormat): Promise<Outcome>;
  /** Turns a location that only this runner knows into one that a store opens. */
  resolve?(location: string): Promise<string>;
  /** Stops whatever is running, and removes its temporary files. */
  close(): Promise<void>;
}

export function partName(index: number): string {
  return `part-${String(index).padStart(5, "0")}`;
}

export function phaseName(stage: number, stageCount: number): string {
  if (stage === 0) return "map";
  return stageCount > 2 ? `reduce ${stage}` : "reduce";
}

export type RunnerName = "inline" | "threads" | "hadoop";

/** Where and how jobs run. */
export interface RunnerOptions {
  /** `threads` by default. */
  readonly runner?: RunnerName;
  /** For `threads`. By default one for each core, up to 8. */
  readonly workers?: number;
  readonly hadoop?: HadoopOptions;
  readonly logger?: Logger;
  readonly onProgress?: (progress: Progress) => void;
  /** Stops the run, which then fails and leaves nothing behind. */
  readonly signal?: AbortSignal;
}
