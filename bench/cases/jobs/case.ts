import { readFile } from "node:fs/promises";
import type { Case } from "../../harness/case.js";
import { windrow } from "../../harness/command.js";
import { describeGrid, lakeOf, referenceLoad } from "../../loads/grid.js";
import { placeValuesIn, printedPairs, printedPlaceValues } from "../../loads/job-output.js";
import { windowsGlob } from "../../loads/window-digest.js";
import { fetchDuckDb } from "../../peers/duckdb.js";
import { quoted } from "../../peers/query.js";

const STATS = `count(variability) AS count, max(variability) AS max, avg(variability) AS mean,
  min(variability) AS min, stddev_pop(variability) AS stddev`;
/** Small whole keys are what lets DuckDB group without hashing. */
const PLACE_MEANS = "x::SMALLINT, y::SMALLINT, avg(variability)";

export default {
  summary: "`batch stats` and `batch combine` on the reference lake, against DuckDB",
  async run(bench) {
    const load = await referenceLoad(bench);
    const lake = await lakeOf(bench, load.folder);
    const duckDb = await fetchDuckDb();
    const select = (columns: string, out: string, options: string) =>
      duckDb.run(`
        COPY (SELECT ${columns} FROM ${quoted(windowsGlob(lake))} GROUP BY ALL)
        TO ${quoted(out)} (${options})`);

    await bench.race({
      title: `\`stats\` on the windows of ${describeGrid(load)}`,
      contenders: [
        { name: "Windrow", command: () => windrow("batch", "stats", lake), answer: printedPairs },
        {
          name: duckDb.name,
          command: (out) => select(STATS, out, "FORMAT json"),
          answer: async ({ out }) => JSON.parse(await readFile(out, "utf8")),
          target: { atLeast: 1 },
        },
      ],
    });
    await bench.race({
      title: `\`combine\` on the windows of ${describeGrid(load)}`,
      contenders: [
        {
          name: "Windrow",
          command: () => windrow("batch", "combine", lake),
          answer: printedPlaceValues,
        },
        {
          name: duckDb.name,
          command: (out) => select(PLACE_MEANS, out, "FORMAT csv, HEADER false"),
          answer: ({ out }) => placeValuesIn(out),
          target: { atLeast: 1 },
        },
      ],
    });
  },
} satisfies Case;
