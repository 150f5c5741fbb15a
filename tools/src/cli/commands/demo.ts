import { stderrLogger } from "@windrow/core/logger";
import type { Command } from "commander";
import { example } from "../flags.js";
import { summarize } from "./stream.js";

export function defineDemo(command: Command): void {
  command
    .description("simulate wind, stream it, run the batch jobs and draw the heat map")
    .option("-o, --out <folder>", "where to put it all (default: windrow-demo)")
    .addHelpText("after", example("windrow demo --out windrow-demo"))
    .action(async ({ out }: { out?: string }) => {
      const { demo } = await import("../../demo.js");
      const { streamed, statistics, heatmap } = await demo({ out, logger: stderrLogger });
      console.log(summarize(streamed));
      for (const [name, value] of Object.entries(statistics)) console.log(`"${name}"\t${value}`);
      console.log(`The heat map is ${heatmap}`);
    });
}
