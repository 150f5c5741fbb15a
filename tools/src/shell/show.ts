import { inspect } from "node:util";
import { codeOf, WindrowError } from "@windrow/core/errors";
import { Output, Stream } from "@windrow/streaming/operators";

/** What the shell prints for a value, or for what was thrown. */
export function show(value: unknown): string {
  if (codeOf(value) === "ERR_SCRIPT_EXECUTION_INTERRUPTED") return "interruption";
  if (value instanceof WindrowError) return `error: ${value.message}`;
  if (value instanceof Stream) return "[a stream: await its .collect() or .take(10) to see items]";
  if (value instanceof Output) return "[an output: await its .run() to start it]";
  return inspect(value, { colors: process.stdout.isTTY, depth: 4 });
}
