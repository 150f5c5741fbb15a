import { countOf } from "@windrow/core/wording";
import type { Command } from "commander";
import type { ReportOptions } from "../../report/report.js";
import { example } from "../flags.js";
import { addPictureFlags } from "../picture-flags.js";

export function defineReport(command: Command): void {
  command
    .description("write one HTML file about a lake: heat map, statistics and data quality")
    .argument("<lake>", "the folder that stream writes")
    .requiredOption("-o, --out <file>", "the HTML file to write");
  addPictureFlags(command)
    .addHelpText(
      "after",
      example('windrow report lake -o report.html --title "North field" --unit m/s'),
    )
    .action(async (lake: string, flags: Omit<ReportOptions, "lake">) => {
      const { report } = await import("../../report/report.js");
      const { out, windows, places } = await report({ ...flags, lake });
      console.log(
        `Wrote ${out}, on ${countOf(windows, "window")} and ${countOf(places, "place")}.`,
      );
    });
}
