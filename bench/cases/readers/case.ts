import { join } from "node:path";
import type { Case } from "../../harness/case.js";
import { benchFile, type Command } from "../../harness/command.js";
import { lakeOf, referenceLoad } from "../../loads/grid.js";
import { printedJson } from "../../loads/job-output.js";
import { fetchPythonPackage } from "../../peers/python.js";
import { query, quoted } from "../../peers/query.js";
import { fetchSpark } from "../../peers/spark.js";

const SCRIPT = benchFile("cases/readers/read_lake.py");
const LIMIT_SECONDS = 120;

/** The sums that the script prints, by DuckDB, whose view of a lake `headline` checks in full. */
async function weightedSums(lake: string, table: string, columns: string[]): Promise<unknown[]> {
  const sums = columns.map((column) => `fsum(${column} * (x + y / 7))`);
  const [row] = await query(`SELECT ${sums} FROM ${quoted(join(lake, table, "*/*.parquet"))}`);
  return Object.values(row!);
}

export default {
  summary: "that Polars, pyarrow and Spark read the reference lake and get its values",
  async run(bench) {
    const lake = await lakeOf(bench, (await referenceLoad(bench)).folder);
    const times = ["epoch(window_start)", "epoch(window_end)"];
    const expected = {
      windows: await weightedSums(lake, "windows", [
        ...times,
        "min",
        "max",
        "variability",
        "count",
      ]),
      readings: await weightedSums(lake, "readings", ["epoch(time)", "value"]),
    };
    const reader = (name: string, command: Command) => {
      const check = { answer: printedJson, expected, limitSeconds: LIMIT_SECONDS };
      return { name, command: () => command, ...check };
    };
    const polars = await fetchPythonPackage("polars");
    const pyarrow = await fetchPythonPackage("pyarrow");
    const spark = await fetchSpark(bench);
    await bench.race({
      title: "Other tools reading every column of `windows` and `readings`",
      contenders: [
        reader(`Polars ${polars.version}`, polars.python(SCRIPT, "polars", lake)),
        reader(`pyarrow ${pyarrow.version}`, pyarrow.python(SCRIPT, "pyarrow", lake)),
        reader(spark.name, spark.submit(SCRIPT, "spark", lake)),
      ],
    });
  },
} satisfies Case;
