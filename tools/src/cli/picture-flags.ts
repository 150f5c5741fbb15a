import type { Command } from "commander";
import { toNumber } from "./flags.js";

/** The flags that `heatmap` and `report` share. */
export function addPictureFlags(command: Command): Command {
  command
    .option("--from <time>", "only windows that start at or after this time")
    .option("--to <time>", "only windows that start before this time");
  return addLookFlags(command);
}

/** The flags that `serve` has too. */
export function addLookFlags(command: Command): Command {
  return command
    .option("--title <text>", "the heading")
    .option("--unit <text>", "the unit of the readings, such as m/s")
    .option("--colormap <name>", "inferno (default), viridis, magma, plasma, cividis, turbo or hot")
    .option("--min <value>", "the bottom of the colour bar (default: the least value)", toNumber)
    .option("--max <value>", "its top (default: the greatest value that is no outlier)", toNumber);
}
