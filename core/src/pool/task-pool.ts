import { availableParallelism } from "node:os";
import { UsageError } from "../errors.js";

/** A module of functions that each take one message. By convention it is named `*.thread.ts`. */
export type Tasks<Module> = { [Name in keyof Module]: (input: never) => unknown };

/** Runs a module's functions somewhere else. Inputs and outputs must survive `postMessage`. */
export interface TaskPool<Module extends Tasks<Module>> {
  readonly size: number;
  /** Tasks start in the order they are given. */
  run<Name extends keyof Module & string>(
    name: Name,
    input: Parameters<Module[Name]>[0],
  ): Promise<Awaited<ReturnType<Module[Name]>>>;
  close(): Promise<void>;
}

const MAX_WORKERS = 256;
const DEFAULT_WORKERS_LIMIT = 8;

export function parseWorkers(workers: number | undefined): number {
  if (workers === undefined) return Math.min(availableParallelism(), DEFAULT_WORKERS_LIMIT);
  if (Number.isInteger(workers) && workers >= 1 && workers <= MAX_WORKERS) return workers;
  throw new UsageError(`--workers must be a whole number from 1 to ${MAX_WORKERS}.`);
}
