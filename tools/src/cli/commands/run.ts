import type { Command } from "commander";

export function defineRun(command: Command): void {
  command.description("run");
}
