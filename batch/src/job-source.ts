import { WindrowError } from "@windrow/core/errors";
import type { Job, JobClass } from "./job.js";
import { JobContext, type JobOptions } from "./job-context.js";
import { BUILT_IN_JOBS, type BuiltInJobName } from "./jobs/built-in.js";

/** All that another thread or machine needs to make a job. A job has a name, a file or neither. */
export interface JobSource {
  readonly name?: BuiltInJobName;
  /** An absolute path. */
  readonly file?: string;
  /** The file, compiled. It serves only on the machine that compiled it. */
  readonly code?: string;
  readonly options: JobOptions;
}

export interface ReadyJob extends JobSource {
  readonly Class: JobClass;
}

export async function loadJob(source: JobSource): Promise<ReadyJob> {
  if (source.name) return { ...source, Class: await BUILT_IN_JOBS[source.name]() };
  const { compileUserModule, importCompiled } = await import("@windrow/core/user-module");
  const code = source.code ?? (await compileUserModule(source.file!));
  return { ...source, code, Class: jobClassAmong(await importCompiled(code), source.file!) };
}

export function sourceOf({ name, file, code, options }: ReadyJob): JobSource {
  return { name, file, code, options };
}

export function instantiate({ Class, options }: ReadyJob): { job: Job; settings: JobContext } {
  const settings = new JobContext(options);
  const job = new Class(settings);
  if (settings.isTaken) return { job, settings };
  throw new WindrowError(
    `The constructor of ${Class.name} must hand its argument to super(); or use fields instead.`,
  );
}

/** A file's default export, or else the only job that it exports. */
export function jobClassAmong(exports: Record<string, unknown>, file: string): JobClass {
  if (isJobClass(exports.default)) return exports.default;
  const [only, ...others] = Object.values(exports).filter(isJobClass);
  if (only && others.length === 0) return only;
  throw new WindrowError(
    `${file} does not say which job to run; write "export default class extends Job { … }".`,
  );
}

/** Not by `instanceof`, since the file may have its own copy of `Job`. */
function isJobClass(value: unknown): value is JobClass {
  return typeof value === "function" && typeof value.prototype?.incrementCounter === "function";
}
