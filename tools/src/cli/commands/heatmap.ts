import type { Command } from "commander";

export function defineHeatmap(command: Command): void {
  command.description("heatmap");
}
