import { mkdir, readdir, rm } from "node:fs/promises";
import { join } from "node:path";
import type { Bench, Case } from "../../harness/case.js";
import { windrow } from "../../harness/command.js";
import type { Figure } from "../../harness/figures.js";
import { runProcess } from "../../harness/processes.js";
import { bytesIn, filesIn, lakeOf, referenceLoad } from "../../loads/grid.js";
import { flagsOf, SHAPES, type Shape, shapedLoad } from "../../loads/shapes.js";
import { fetchDuckDb } from "../../peers/duckdb.js";
import { query, quoted } from "../../peers/query.js";

/** A lake's files and bytes, beside its two tables as DuckDB writes them with its defaults. */
async function sizeOf(bench: Bench, name: string, lake: string): Promise<Figure[]> {
  const copy = join(bench.folder, "copy");
  const duckDb = await fetchDuckDb();
  const tables = ["windows", "readings"];
  let [parts, rows, bytes] = [0, 0, 0];
  await mkdir(copy);
  for (const table of tables) {
    const rowsOfTable = `read_parquet(${quoted(join(lake, table, "*/*.parquet"))}, hive_partitioning = false)`;
    await runProcess(
      duckDb.run(
        `RESET preserve_insertion_order; COPY (FROM ${rowsOfTable}) TO ${quoted(join(copy, `${table}.parquet`))}`,
      ),
    );
    rows += Number((await query(`SELECT count(*) AS n FROM ${rowsOfTable}`))[0]!.n);
    parts += (await filesIn(join(lake, table))).length;
    bytes += await bytesIn(join(lake, table));
  }
  const days = (await readdir(join(lake, "windows"))).length;
  const copiedBytes = await bytesIn(copy);
  await rm(copy, { recursive: true });
  return [
    {
      name: `${name}: parts`,
      value: parts,
      unit: "",
      target: { atMost: 100 + 4 * days + Math.floor(rows / 1e6) },
    },
    { name: `${name}: size`, value: bytes / 1e6, unit: "MB" },
    {
      name: `${name}: size ÷ DuckDB's`,
      value: bytes / copiedBytes,
      unit: "×",
      target: { atMost: 1 },
    },
  ];
}

export default {
  summary: "the size of each load's lake, and the commands on a year of one anemometer",
  async run(bench) {
    const figures = await sizeOf(
      bench,
      "reference",
      await lakeOf(bench, (await referenceLoad(bench)).folder),
    );
    const lakes = new Map<Shape, string>();
    for (const shape of Object.keys(SHAPES) as Shape[]) {
      lakes.set(shape, await lakeOf(bench, await shapedLoad(bench, shape), ...flagsOf(shape)));
      figures.push(...(await sizeOf(bench, shape, lakes.get(shape)!)));
    }
    bench.report("Lakes", figures);

    const mast = lakes.get("mast")!;
    await bench.race({
      title: "Commands on the mast's lake",
      contenders: [
        { name: "status", command: () => windrow("status", mast) },
        { name: "batch stats", command: () => windrow("batch", "stats", mast) },
        { name: "heatmap", command: (out) => windrow("heatmap", mast, "-o", `${out}.png`) },
        { name: "report", command: (out) => windrow("report", mast, "-o", `${out}.html`) },
      ],
    });
  },
} satisfies Case;
