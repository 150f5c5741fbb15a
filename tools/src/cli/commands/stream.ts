import type { Command } from "commander";

export function defineStream(command: Command): void {
  command.description("stream");
}
