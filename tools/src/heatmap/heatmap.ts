import { WindrowError } from "@windrow/core/errors";
import { silentLogger } from "@windrow/core/logger";
import { spoolStandardInput, withScratchFolder } from "@windrow/core/scratch-folder";
import { SUMMARIES } from "@windrow/core/statistics";
import { saveFile } from "../save-file.js";
import { selectRows } from "../summary/select-windows.js";
import { summarizeWindows } from "../summary/summarize-windows.js";
import {
  type HeatmapOptions,
  type HeatmapSettings,
  isAnimated,
  parseHeatmapOptions,
} from "./options.js";

export interface Heatmap {
  readonly out: string;
  /** In pixels. */
  readonly width: number;
  readonly height: number;
  /** More than 1 for an animation. */
  readonly frames: number;
  readonly places: number;
  /** 0 for input that has no times, such as the output of `combine`. */
  readonly windows: number;
}

/** Draws each place's variability, or its cluster, and saves the picture as `options.out`. */
export async function heatmap(options: HeatmapOptions): Promise<Heatmap> {
  const settings = parseHeatmapOptions(options);
  const inputs = [options.inputs].flat();
  if (!inputs.includes("-")) return draw(inputs, options, settings);
  return withScratchFolder("heatmap", async (folder) => {
    const path = await spoolStandardInput(folder);
    const paths = inputs.map((input) => (input === "-" ? path : input));
    return draw(paths, options, settings).catch((error) => {
      if (error instanceof Error) error.message = error.message.replace(path, "standard input");
      throw error;
    });
  });
}

async function draw(
  inputs: readonly string[],
  { out, logger = silentLogger }: HeatmapOptions,
  settings: HeatmapSettings,
): Promise<Heatmap> {
  const selection = { ...(await selectRows(inputs, settings)), logger };
  // An animation's colour scale comes from the extremes.
  const figures = isAnimated(settings.format) ? SUMMARIES : [settings.using];
  // sharp loads while the parts are read.
  const [found, { drawPicture }] = await Promise.all([
    summarizeWindows(selection, { figures }),
    import("./picture.js"),
  ]);
  if (found.figures[settings.using]!.every(Number.isNaN)) {
    throw new WindrowError(
      "The input has places but no values to draw; check its variability column.",
    );
  }
  const { bytes, notes, ...size } = await drawPicture(selection, found, settings);
  await saveFile(out, bytes);
  for (const note of notes) logger.warn(note);
  return { out, ...size, places: found.places.size, windows: found.windows.startMs.length };
}
