import type { Command } from "commander";
import { example } from "../flags.js";

interface RunFlags {
  once?: boolean;
  checkpoint?: string;
  drain?: boolean;
}

export function defineRun(command: Command): void {
  command
    .description("run a TypeScript or JavaScript pipeline")
    .argument("<file>", "a program; the outputs that are its default export are run")
    .argument("[arguments...]", "for the program, in process.argv; put -- before its own flags")
    .option("--once", "read what is there and exit")
    .option("--checkpoint <folder>", "keep positions, windows and state, and resume from them")
    .option("--drain", "close the open windows when the input ends, which ends the checkpoint")
    .addHelpText(
      "after",
      example(
        "windrow run hashtags.ts tcp://localhost:9999",
        "windrow run rsvps.ts incoming --once --checkpoint state",
      ),
    )
    .action(async (file: string, programArguments: string[], flags: RunFlags) => {
      const { runProgram } = await import("../../run/run-program.js");
      await runProgram(file, programArguments, flags);
    });
}
