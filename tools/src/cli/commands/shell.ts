import type { Command } from "commander";
import { example } from "../flags.js";

export function defineShell(command: Command): void {
  command
    .description("start a JavaScript prompt with the whole API at hand")
    .addHelpText(
      "after",
      example(
        "windrow shell",
        `echo 'await readLines("notes.txt").count().collect()' | windrow shell`,
      ),
    )
    .action(async () => {
      const { startShell } = await import("../../shell/shell.js");
      await startShell();
    });
}
