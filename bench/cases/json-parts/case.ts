import { join } from "node:path";
import type { Case } from "../../harness/case.js";
import { describeGrid, referenceLoad } from "../../loads/grid.js";
import { windowDigest, windowsGlob } from "../../loads/window-digest.js";
import { streaming } from "../../loads/windrow-contender.js";
import { fetchDuckDb, windowsSql } from "../../peers/duckdb.js";

export default {
  summary: "the reference load to JSON windows, against DuckDB",
  async run(bench) {
    const load = await referenceLoad(bench);
    const { name, run } = await fetchDuckDb();
    await bench.race({
      title: `${describeGrid(load)} to JSON windows`,
      contenders: [
        {
          ...streaming("Windrow", load.folder, "--format", "json"),
          answer: ({ out }) => windowDigest(windowsGlob(out, "json")),
        },
        {
          name,
          command: (out) => run(windowsSql(load, out, "json")),
          answer: ({ out }) => windowDigest(join(out, "*.json")),
          target: { atLeast: 2 },
        },
      ],
    });
  },
} satisfies Case;
