import type { Command } from "commander";

export function defineDemo(command: Command): void {
  command.description("demo");
}
