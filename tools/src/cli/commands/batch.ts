import type { Command } from "commander";

export function defineBatch(command: Command): void {
  command.description("batch");
}
