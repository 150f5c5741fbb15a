#!/usr/bin/env node
import { codeOf, messageOf, UsageError } from "@windrow/core/errors";
import { CommanderError } from "commander";
import { createProgram } from "./program.js";

const FAILED = 1;
const WRONG_USAGE = 2;

function exitStatusOf(error: unknown): number {
  // Commander has printed its own message, or the help that was asked for.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : WRONG_USAGE;
  console.error(process.env.WINDROW_DEBUG ? error : `error: ${messageOf(error)}`);
  return error instanceof UsageError ? WRONG_USAGE : FAILED;
}

// A reader such as `head` may leave before the output ends.
process.stdout.on("error", (error) => {
  process.exit(codeOf(error) === "EPIPE" ? 0 : exitStatusOf(error));
});

try {
  await createProgram().parseAsync();
} catch (error) {
  process.exitCode = exitStatusOf(error);
}
