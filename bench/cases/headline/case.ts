import { join } from "node:path";
import type { Bench, Case } from "../../harness/case.js";
import { benchFile } from "../../harness/command.js";
import type { Contender } from "../../harness/race.js";
import { describeGrid, referenceLoad } from "../../loads/grid.js";
import { flagsOf, SHAPES, type Shape, shapedLoad } from "../../loads/shapes.js";
import { folderDigest, windowDigest, windowsGlob } from "../../loads/window-digest.js";
import { streaming } from "../../loads/windrow-contender.js";
import { fetchDuckDb, windowsSql } from "../../peers/duckdb.js";
import { fetchPythonPackage, hasPython } from "../../peers/python.js";

const MEMORY_LIMIT_MEGABYTES = 350;

const PEERS = { polars: "Polars", duckdb: "DuckDB", chdb: "ClickHouse, as chdb" };

async function peer(
  name: keyof typeof PEERS,
  script: string,
  source: string,
  place: readonly string[],
  atLeast: number,
): Promise<Contender> {
  const { python, version } = await fetchPythonPackage(name);
  return {
    name: `${PEERS[name]} ${version}`,
    command: (out) => python(benchFile(`cases/headline/${script}.py`), source, out),
    answer: ({ out }) => windowDigest(join(out, "**/*.parquet"), place),
    target: { atLeast },
  };
}

async function raceReference(bench: Bench): Promise<void> {
  const load = await referenceLoad(bench);
  const duckDb = await fetchDuckDb();
  const others = hasPython()
    ? [
        await peer("polars", "polars_grid", load.folder, ["x", "y"], 6),
        await peer("chdb", "clickhouse_shapes", load.folder, ["x", "y"], 6),
      ]
    : [];
  await bench.race({
    title: `reference: ${describeGrid(load)}, in complete sweeps`,
    contenders: [
      { ...streaming("Windrow", load.folder), memoryLimitMegabytes: MEMORY_LIMIT_MEGABYTES },
      {
        name: duckDb.name,
        command: (out) => duckDb.run(windowsSql(load, out)),
        answer: folderDigest,
        target: { atLeast: 6 },
      },
      ...others,
    ],
  });
}

async function raceShape(bench: Bench, shape: Shape): Promise<void> {
  const source = await shapedLoad(bench, shape);
  const { what, place } = SHAPES[shape];
  await bench.race({
    title: `${shape}: ${what}`,
    contenders: [
      {
        ...streaming("Windrow", source, ...flagsOf(shape)),
        answer: ({ out }) => windowDigest(windowsGlob(out), place),
        memoryLimitMegabytes: MEMORY_LIMIT_MEGABYTES,
      },
      await peer("duckdb", "duckdb_shapes", source, place, 3),
      await peer("polars", "polars_shapes", source, place, 3),
      await peer("chdb", "clickhouse_shapes", source, place, 3),
    ],
  });
}

export default {
  summary: "every shape of load to Parquet windows, against Polars, DuckDB and ClickHouse",
  async run(bench) {
    await raceReference(bench);
    if (hasPython())
      for (const shape of Object.keys(SHAPES) as Shape[]) await raceShape(bench, shape);
  },
} satisfies Case;
