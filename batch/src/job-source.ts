import { WindrowError } from "@windrow/core/errors";
import type { Job, JobClass } from "./job.js";
import { BUILT_IN_JOBS, type BuiltInJobName } from "./jobs/built-in.js";
import { type JobOptions, Settings } from "./settings.js";

/** All that another thread or machine needs to make a job. A job has a name, a file or neither. */
export interface JobSource {
  readonly name?: BuiltInJobName;
  /** An absolute path. */
  readonly file?: string;
  readonly options: JobOptions;
}

export interface ReadyJob extends JobSource {
  readonly Class: JobClass;
}

const classesByFile = new Map<string, Promise<JobClass>>();

export async function loadJob(source: JobSource): Promise<ReadyJob> {
  const { name, file } = source;
  return { ...source, Class: await (name ? BUILT_IN_JOBS[name]() : importJobClass(file!)) };
}

/** For a thread that runs many tasks of one job, and should compile it only once. */
export async function loadJobOnce(source: JobSource): Promise<ReadyJob> {
  const { file } = source;
  if (file === undefined) return loadJob(source);
  if (!classesByFile.has(file)) classesByFile.set(file, importJobClass(file));
  return { ...source, Class: await classesByFile.get(file)! };
}

export function sourceOf({ name, file, options }: ReadyJob): JobSource {
  return { name, file, options };
}

export function instantiate({ Class, options }: ReadyJob): { job: Job; settings: Settings } {
  const settings = new Settings(options);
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

async function importJobClass(file: string): Promise<JobClass> {
  const { importUserModule } = await import("@windrow/core/user-module");
  return jobClassAmong(await importUserModule(file), file);
}
