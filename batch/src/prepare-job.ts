import { statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { UsageError, WindrowError } from "@windrow/core/errors";
import type { JobClass } from "./job.js";
import type { JobOptions, OptionSpec, OptionValue } from "./job-context.js";
import { instantiate, loadJob, type ReadyJob } from "./job-source.js";
import { BUILT_IN_JOBS, type BuiltInJobName } from "./jobs/built-in.js";
import { checkJob } from "./tasks/stages.js";

const PROGRAMS = ["recompute", "kmeans"];

/** A built-in job's name, a job file's path or URL, or a class. */
export type JobReference = string | URL | JobClass;

/** A job that has been loaded, with the options that it declares. */
interface OpenedJob {
  readonly job: ReadyJob;
  readonly declared: readonly OptionSpec[];
}

export async function openJob(reference: JobReference): Promise<OpenedJob> {
  const job = await load(reference);
  return { job, declared: [...instantiate(job).settings.declared.values()] };
}

/** Checks `given` against what the job declares, and makes the paths of side files absolute. */
export function withOptions({ job, declared }: OpenedJob, given: JobOptions = {}): ReadyJob {
  const names = declared.map(({ name }) => name);
  const unknown = Object.keys(given).find((name) => !names.includes(name));
  if (unknown !== undefined) {
    const known = names.length > 0 ? `its options are ${names.join(", ")}` : "it has none";
    throw new UsageError(`The job has no option "${unknown}"; ${known}.`);
  }
  const entries = declared.map((spec) => [spec.name, settle(spec, given[spec.name], job.file)]);
  const ready = { ...job, options: Object.fromEntries(entries) };
  checkJob(instantiate(ready).job);
  return ready;
}

async function load(reference: JobReference): Promise<ReadyJob> {
  if (typeof reference === "function") return { Class: reference, options: {} };
  const text = reference instanceof URL ? fileURLToPath(reference) : reference;
  const names = Object.keys(BUILT_IN_JOBS).filter((name) => !name.includes(":"));
  if (names.includes(text)) return loadJob({ name: text as BuiltInJobName, options: {} });
  if (/\.[cm]?[jt]s$/.test(text)) return loadJob({ file: resolve(text), options: {} });
  if (PROGRAMS.includes(text)) {
    throw new UsageError(`${text} runs several jobs; call ${text}() rather than runJob().`);
  }
  throw new UsageError(
    `There is no job "${text}"; give ${[...names, ...PROGRAMS].join(", ")}, ` +
      "or the path of a .ts or .js file.",
  );
}

function settle(spec: OptionSpec, given: OptionValue | undefined, jobFile?: string): OptionValue {
  const { name, fallback, isFile } = spec;
  const value = given ?? fallback;
  if (typeof value !== typeof fallback) {
    throw new UsageError(`The option "${name}" must be a ${typeof fallback}, not ${value}.`);
  }
  if (!isFile || value === "") return value;
  const path = resolve(given === undefined && jobFile ? dirname(jobFile) : "", String(value));
  if (statSync(path, { throwIfNoEntry: false })?.isFile()) return path;
  throw new WindrowError(`There is no file ${path} for --${name}; check the path.`);
}
