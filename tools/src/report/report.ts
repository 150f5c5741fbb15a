import { basename } from "node:path";
import { UsageError } from "@windrow/core/errors";
import { lakeStatus } from "@windrow/sinks/lake-status";
import { type PictureOptions, parsePictureOptions } from "../heatmap/options.js";
import { overviewOf } from "../layout/map-or-timeline.js";
import { saveFile } from "../save-file.js";
import { selectRows } from "../summary/select-windows.js";
import { summarizeWindows } from "../summary/summarize-windows.js";
import { SUMMARY_OPTIONS, statisticsOf, type Totals } from "./statistics.js";

export interface ReportOptions extends PictureOptions {
  readonly lake: string;
  /** The HTML file to write. */
  readonly out: string;
}

/** The report's headline figures. They are of variability, over all its window rows. */
export interface Report extends Totals {
  readonly out: string;
  readonly places: number;
  readonly windows: number;
}

/** Writes one HTML file that needs no other, and no script. */
export async function report(options: ReportOptions): Promise<Report> {
  const { lake, out } = options;
  if (!/\.html?$/i.test(out)) throw new UsageError(`--out is "${out}"; end it in .html.`);
  const settings = parsePictureOptions(options);
  const status = await lakeStatus(lake);
  const selection = await selectRows([lake], settings);
  // sharp loads while the parts are read.
  const [found, { renderDocument }] = await Promise.all([
    summarizeWindows(selection, SUMMARY_OPTIONS),
    import("./document.js"),
  ]);
  const statistics = statisticsOf(found, status);
  const overview = await overviewOf(selection, found, "mean");
  const title = settings.title ?? `Variability in ${basename(lake)}`;
  const document = await renderDocument(
    { found, statistics, overview, status },
    { ...settings, title },
  );
  await saveFile(out, Buffer.from(document.text));
  return {
    out,
    places: found.places.size,
    windows: found.windows.startMs.length,
    ...statistics.totals,
  };
}
