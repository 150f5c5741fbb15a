import { WindrowError } from "@windrow/core/errors";
import { countOf, formatCount } from "@windrow/core/wording";
import type { Command } from "commander";
import { example } from "../flags.js";
import { withProgress } from "../progress-line.js";
import { stopSignal } from "../stop-signal.js";

export function defineCompact(command: Command): void {
  command
    .description("pack the small parts of a lake's finished days into few files")
    .argument("<lake>", "the lake's folder")
    .option("--json", "end with the counts as one JSON object")
    .addHelpText("after", example("windrow compact lake"))
    .action(async (lake: string, { json }: { json?: boolean }) => {
      const signal = stopSignal();
      const { compact } = await import("@windrow/sinks/lake");
      const result = await withProgress((logger) => compact(lake, { signal, logger })).catch(
        (error) => {
          throw signal.aborted
            ? new WindrowError("Stopped; the same command goes on from there.")
            : error;
        },
      );
      const { packed, written } = result;
      const summary =
        packed === 0
          ? "No finished day has small parts to pack."
          : `Packed ${countOf(packed, "part")} into ${formatCount(written)}.`;
      console.log(json ? JSON.stringify(result) : summary);
    });
}
