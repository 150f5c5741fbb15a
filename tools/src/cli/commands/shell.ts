import type { Command } from "commander";

export function defineShell(command: Command): void {
  command.description("shell");
}
