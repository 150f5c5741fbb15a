import type { Command } from "commander";

export function defineSimulate(command: Command): void {
  command.description("simulate");
}
