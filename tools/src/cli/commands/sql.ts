import type { Command } from "commander";

export function defineSql(command: Command): void {
  command.description("sql");
}
