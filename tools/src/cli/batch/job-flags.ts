import type { JobOptions, OptionSpec } from "@windrow/batch/job-context";
import { UsageError, WindrowError } from "@windrow/core/errors";
import { type Command, Option } from "commander";
import { toNumber } from "../flags.js";

/** Adds a job's own options to `command`, and parses the arguments that it had left over. */
export function parseJobFlags(
  command: Command,
  declared: readonly OptionSpec[],
  leftOver: string[],
): { inputs: string[]; options: JobOptions } {
  const flags = declared.map((spec) => ({ spec, option: toOption(spec) }));
  command.optionsGroup("Options of this job:");
  for (const { spec, option } of flags) {
    if (command.options.some((other) => other.name() === spec.name)) {
      throw new WindrowError(`--${spec.name} is a flag of windrow batch; rename the job's option.`);
    }
    command.addOption(option);
  }
  if (command.opts().help) command.help();
  const { operands, unknown } = command.parseOptions(leftOver);
  if (unknown.length > 0) {
    throw new UsageError(`This job has no option ${unknown[0]}; --help lists those it has.`);
  }
  const given = flags
    .filter(({ option }) => command.getOptionValueSource(option.attributeName()) === "cli")
    .map(({ spec, option }) => [spec.name, command.getOptionValue(option.attributeName())]);
  return { inputs: operands, options: Object.fromEntries(given) };
}

function toOption({ name, fallback, help, isFile }: OptionSpec): Option {
  const flag = name.length === 1 ? `-${name}` : `--${name}`;
  if (typeof fallback === "boolean") {
    const option = new Option(fallback ? `--no-${name}` : flag, help);
    // Commander takes every --no-NAME for the opposite of a NAME.
    option.negate = fallback;
    return option;
  }
  const kind = isFile ? "file" : typeof fallback === "number" ? "n" : "text";
  const option = new Option(`${flag} <${kind}>`, help);
  if (fallback !== "") option.default(fallback);
  return typeof fallback === "number" ? option.argParser(toNumber) : option;
}
