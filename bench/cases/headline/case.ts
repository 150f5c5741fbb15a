import type { Case } from "../../harness/case.js";
import { benchFile } from "../../harness/command.js";
import type { Contender } from "../../harness/race.js";
import { describeGrid, type Load, referenceLoad } from "../../loads/grid.js";
import { folderDigest } from "../../loads/window-digest.js";
import { streaming } from "../../loads/windrow-contender.js";
import { fetchDuckDb, windowsSql } from "../../peers/duckdb.js";
import { fetchPythonPackage, hasPython } from "../../peers/python.js";

async function polars(load: Load): Promise<Contender> {
  const { python, version } = await fetchPythonPackage("polars");
  return {
    name: `Polars ${version}`,
    command: (out) => python(benchFile("cases/headline/polars_windows.py"), load.folder, out),
    answer: folderDigest,
    target: { atLeast: 5 },
  };
}

async function duckDb(load: Load): Promise<Contender> {
  const { name, run } = await fetchDuckDb();
  return {
    name,
    command: (out) => run(windowsSql(load, out)),
    answer: folderDigest,
    target: { atLeast: 8 },
  };
}

export default {
  summary: "the reference load to Parquet windows, against Polars and DuckDB",
  async run(bench) {
    const load = await referenceLoad(bench);
    await bench.race({
      title: `${describeGrid(load)} to Parquet windows`,
      contenders: [
        { ...streaming("Windrow", load.folder), memoryLimitMegabytes: 400 },
        ...(hasPython() ? [await polars(load)] : []),
        await duckDb(load),
      ],
    });
  },
} satisfies Case;
