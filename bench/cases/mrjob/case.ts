import { join } from "node:path";
import { countOf } from "@windrow/core/wording";
import type { Case } from "../../harness/case.js";
import { benchFile, windrow } from "../../harness/command.js";
import { timeRatio } from "../../harness/race.js";
import { filesIn, lakeOf, referenceLoad, windowStartsMs } from "../../loads/grid.js";
import { printedPlaceValues } from "../../loads/job-output.js";
import { fetchPythonPackage } from "../../peers/python.js";

const LIMIT_SECONDS = 1200;

export default {
  summary: "`combine` over JSON parts, built in and as a user's job, against mrjob (slow)",
  async run(bench) {
    const load = await referenceLoad(bench);
    const lake = await lakeOf(bench, load.folder, "--format", "json");
    const parts = await filesIn(join(lake, "windows"));
    const rows = load.side ** 2 * windowStartsMs(load).length;

    const { python, version } = await fetchPythonPackage("mrjob");
    const script = benchFile("cases/mrjob/mean_variability.py");
    // Bootstrapping would have every task compile mrjob again, from a zip file.
    const quickly = ["--no-bootstrap-mrjob", "--num-cores", String(bench.cores)];
    const flags = ["-r", "local", "--no-conf", ...quickly];
    const batch = (name: string, job: string) => ({
      name,
      command: () => windrow("batch", job, ...parts),
      answer: printedPlaceValues,
    });
    const [, usersJob, mrjob] = await bench.race({
      title: `\`combine\` over ${countOf(rows, "row")} in JSON parts`,
      contenders: [
        batch("Windrow, built in", "combine"),
        batch(
          "Windrow, a user's job, a row at a time",
          benchFile("cases/mrjob/mean-variability.js"),
        ),
        {
          name: `mrjob ${version}, \`-r local\`, with ujson`,
          command: () => python(script, ...flags, "--local-tmp-dir", bench.folder, ...parts),
          answer: printedPlaceValues,
          target: { atLeast: 50 },
          limitSeconds: LIMIT_SECONDS,
        },
      ],
    });
    bench.report("The same job in both", [
      timeRatio("mrjob's time ÷ Windrow's", mrjob!, usersJob!, { atLeast: 10 }),
    ]);
  },
} satisfies Case;
