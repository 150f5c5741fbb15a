import type { Command } from "commander";

export function defineReport(command: Command): void {
  command.description("report");
}
