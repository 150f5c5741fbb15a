import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { messageOf, UsageError, WindrowError } from "@windrow/core/errors";
import { stderrLogger } from "@windrow/core/logger";
import { importUserModule } from "@windrow/core/user-module";
import { countOf } from "@windrow/core/wording";
import { type Output, type RunOptions, run } from "@windrow/streaming";
import { countUnrunOutputs } from "@windrow/streaming/operators";
import { stopSignal } from "../cli/stop-signal.js";

/** Runs a file as Node would, and then the output, or array of outputs, that it exports. */
export async function runProgram(
  file: string,
  programArguments: readonly string[],
  options: RunOptions,
): Promise<void> {
  process.argv = [process.execPath, resolve(file), ...programArguments];
  try {
    const { default: exported } = await importUserModule(file);
    if (typeof exported === "function") {
      throw new UsageError(
        `${file} exports a function or a class; export its outputs, or run a Job with windrow batch.`,
      );
    }
    if (exported !== undefined) {
      await run(exported as Output | Output[], { ...options, signal: stopSignal() });
    } else if (Object.keys(options).length > 0) {
      throw new UsageError(
        `--${Object.keys(options)[0]} was not used, since ${file} exports no pipeline; ` +
          "end it with export default and its outputs.",
      );
    }
  } catch (error) {
    throw error instanceof WindrowError ? error : placed(error);
  }
  // The program may yet run them, from a timer or a promise that it did not await.
  process.once("beforeExit", () => warnOfUnrunOutputs(file));
}

function warnOfUnrunOutputs(file: string): void {
  const count = countUnrunOutputs();
  if (count === 0) return;
  stderrLogger.warn(
    `${file} built ${countOf(count, "output")} that it never ran; ` +
      "put each in its export default, or call its run().",
  );
}

/** Says where in the user's own code an error came from, in place of a stack trace. */
function placed(error: unknown): Error {
  const ownFolder = fileURLToPath(new URL(".", import.meta.url));
  const stack = (error instanceof Error && error.stack) || "";
  const places = Array.from(stack.matchAll(/^ +at (?:.*? \()?(.+:\d+:\d+)\)?$/gm), ([, place]) =>
    place!.startsWith("file:") ? fileURLToPath(place!) : place!,
  );
  const place = places.find((one) => !one.includes(ownFolder) && !/^node:|node_modules/.test(one));
  return new WindrowError(`${place ? `${place}: ` : ""}${messageOf(error)}`, { cause: error });
}
