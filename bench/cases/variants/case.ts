import { join } from "node:path";
import type { Bench, Case } from "../../harness/case.js";
import { runProcess } from "../../harness/processes.js";
import { describeGrid, type Load, referenceLoad } from "../../loads/grid.js";
import { shuffled, sortedBySensor, withFullPrecision } from "../../loads/rewrite.js";
import { folderDigest } from "../../loads/window-digest.js";
import { streaming } from "../../loads/windrow-contender.js";
import { fetchDuckDb, windowsSql } from "../../peers/duckdb.js";

async function digestByDuckDb(bench: Bench, load: Load): Promise<unknown> {
  const out = join(bench.folder, "expected");
  await runProcess((await fetchDuckDb()).run(windowsSql(load, out)));
  return folderDigest({ out });
}

export default {
  summary: "the reference load with 1 and 2 workers,  other orders and longer values",
  async run(bench) {
    const load = await referenceLoad(bench);
    const precise = { ...load, folder: await withFullPrecision(bench, load) };
    await bench.race({
      title: `Variations on ${describeGrid(load)}`,
      contenders: [
        streaming("`--workers 2`", load.folder, "--workers", "2"),
        streaming("`--workers 1`", load.folder, "--workers", "1"),

        streaming("lines shuffled within each file", await shuffled(bench, load)),
        {
          ...streaming("one file, sorted by sensor", await sortedBySensor(bench, load)),
          memoryLimitMegabytes: 600,
        },
        {
          ...streaming("full-precision values", precise.folder),
          expected: await digestByDuckDb(bench, precise),
        },
      ],
    });
  },
} satisfies Case;
