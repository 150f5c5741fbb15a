import type { Case } from "../../harness/case.js";
import { windrow } from "../../harness/command.js";
import { median } from "../../harness/figures.js";
import { medianOf, type Standing } from "../../harness/race.js";
import { lakeOf, referenceLoad } from "../../loads/grid.js";
import { timeLivePage } from "./live-page.js";

export default {
  summary: "heatmap, report and the live page on the reference lake, against batch combine",
  async run(bench) {
    const load = await referenceLoad(bench);
    const lake = await lakeOf(bench, load.folder);
    const standings = await bench.race({
      title: "Pictures of the reference lake",
      contenders: [
        { name: "batch combine", command: () => windrow("batch", "combine", lake) },
        { name: "heatmap", command: (out) => windrow("heatmap", lake, "-o", `${out}.png`) },
        { name: "report", command: (out) => windrow("report", lake, "-o", `${out}.html`) },
      ],
    });
    const secondsOf = (standing?: Standing) => medianOf(standing!, "seconds");
    const [combine, heatmap, report] = standings;
    const { delaysMs, redrawMs } = await timeLivePage(bench, load);
    const delay = median(delaysMs) / 1000;
    const worstDelay = Math.max(...delaysMs) / 1000;
    bench.report("Serving", [
      { name: "heatmap", value: secondsOf(heatmap), unit: "s", target: { atMost: 3 } },
      { name: "report", value: secondsOf(report), unit: "s", target: { atMost: 5 } },
      { name: "commit to screen, median", value: delay, unit: "s", target: { atMost: 1 } },
      { name: "commit to screen, worst", value: worstDelay, unit: "s" },
      { name: "commit to screen ÷ batch combine", value: delay / secondsOf(combine), unit: "×" },
      { name: "one frame of zooming", value: redrawMs, unit: "ms" },
    ]);
  },
} satisfies Case;
