import { UsageError } from "@windrow/core/errors";
import { spoolStandardInput } from "@windrow/core/scratch-folder";
import type { TimeRange } from "@windrow/core/time";
import { isBounded } from "@windrow/formats/tables";
import { findParts } from "@windrow/sinks/parts";
import type { Job } from "../job.js";
import type { Session } from "../session.js";
import { inputFormatOf } from "../tasks/stages.js";
import type { JobInput } from "./splits.js";

/** The files behind lakes, folders, globs, files and `-`, as `job` wants to read them. */
export async function findInput(
  session: Session,
  job: Job,
  inputs: readonly string[],
  range: TimeRange,
): Promise<JobInput> {
  const format = inputFormatOf(job);
  if (format !== "records" && isBounded(range)) {
    throw new UsageError(
      `--from and --to select records by their time, but this job's input is "${format}"; ` +
        'give it the field input = "records".',
    );
  }
  const { scratchFolder, signal } = session;
  const spooled = inputs.includes("-") ? await spoolStandardInput(scratchFolder, signal) : "";
  const locations: string[] = [];
  for (const input of inputs)
    locations.push(input === "-" ? spooled : await session.resolve(input));
  const splits = await findParts(locations, { table: job.table, range });
  if (splits.length === 0) {
    const when = isBounded(range) ? " between --from and --to" : "";
    session.logger.warn(`There is nothing to read in ${inputs.join(", ")}${when}.`);
  }
  const named = splits.map((it) =>
    it.location === spooled ? { ...it, name: "standard input" } : it,
  );
  return { format, splits: named, range };
}
