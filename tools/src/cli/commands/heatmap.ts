import { countOf } from "@windrow/core/wording";
import type { Command } from "commander";
import type { HeatmapOptions } from "../../heatmap/options.js";
import { example } from "../flags.js";
import { addPictureFlags } from "../picture-flags.js";
import { withProgress } from "../progress-line.js";

export function defineHeatmap(command: Command): void {
  command
    .description("draw each place's variability as a picture or an animation")
    .argument(
      "<input...>",
      "a lake, part files, or the output of combine or kmeans; - is standard input",
    )
    .requiredOption("-o, --out <file>", "a .png or .svg; or a .gif or .webp, for a frame a window")
    .option("--using <summary>", "mean (default), max or min of a place's windows")
    .option("--at <time>", "only the latest window that holds this time");
  addPictureFlags(command)
    .option("--bare", "one pixel a cell, with no title, axes or colour bar")
    .addHelpText(
      "after",
      example(
        "windrow heatmap lake -o map.png --unit m/s",
        "windrow heatmap lake -o gusts.png --using max --colormap hot",
        "windrow heatmap lake -o storm.gif",
      ),
    )
    .action(async (inputs: string[], flags: Omit<HeatmapOptions, "inputs">) => {
      const { heatmap } = await import("../../heatmap/heatmap.js");
      const drawn = await withProgress((logger) => heatmap({ ...flags, inputs, logger }));
      const frames = drawn.frames > 1 ? `, ${countOf(drawn.frames, "frame")}` : "";
      const size = `${drawn.width}x${drawn.height} pixels${frames}`;
      console.log(`Drew ${countOf(drawn.places, "place")} in ${drawn.out} (${size}).`);
    });
}
