import { join } from "node:path";
import { version } from "@duckdb/node-api";
import { benchFile, type Command, node } from "../harness/command.js";
import { type Load, WINDOW_MS, windowStartsMs } from "../loads/grid.js";
import { fetchPythonPackage, hasPython } from "./python.js";
import { quoted } from "./query.js";

export interface DuckDb {
  readonly name: string;
  /** A process that runs the statements and ends. */
  run(sql: string): Command;
}

const FROM_PYTHON = "import sys, duckdb; duckdb.execute(sys.argv[1])";
const FROM_NODE = `
  const instance = await require("@duckdb/node-api").DuckDBInstance.create();
  await (await instance.connect()).run(process.argv[1]);`;

/** Order is not needed, and a table of 2²⁴ slots lets small whole keys be grouped without hashing. */
const TUNING = "SET preserve_insertion_order = false; SET perfect_ht_threshold = 24;";

/** Python's DuckDB is the newer, so Node's is only for a machine without Python. */
export async function fetchDuckDb(): Promise<DuckDb> {
  if (hasPython()) {
    const { python, version } = await fetchPythonPackage("duckdb");
    return { name: `DuckDB ${version}`, run: (sql) => python("-c", FROM_PYTHON, TUNING + sql) };
  }
  const script = `(async () => {${FROM_NODE}})()`;
  return {
    name: `DuckDB ${version().slice(1)}`,
    run: (sql) => ({ ...node("-e", script, TUNING + sql), cwd: benchFile(".") }),
  };
}

/** Loads one table, then groups it and writes a file into the folder `out` for each window. */
export function windowsSql(load: Load, out: string, format = "parquet"): string {
  const table = `
    CREATE TABLE readings AS FROM read_csv(
      ${quoted(join(load.folder, "*.csv"))}, header = false, auto_detect = false,
      columns = {time: 'UINTEGER', x: 'SMALLINT', y: 'SMALLINT', value: 'DOUBLE'});`;
  const windows = windowStartsMs(load).map((startMs) => {
    const [start, end] = [startMs / 1000, (startMs + WINDOW_MS) / 1000];
    return `
      COPY (
        SELECT to_timestamp(${start}) AS window_start, to_timestamp(${end}) AS window_end, x, y,
          min(value) AS min, max(value) AS max, max(value) - min(value) AS variability,
          count(*) AS count
        FROM readings WHERE time >= ${start} AND time < ${end} GROUP BY x, y
      ) TO ${quoted(out)}
      (FORMAT ${format === "parquet" ? "parquet, WRITE_BLOOM_FILTER false" : format}, PER_THREAD_OUTPUT, APPEND);`;
  });
  return table + windows.join("");
}
