import { once } from "node:events";
import { UsageError } from "@windrow/core/errors";
import { type Command, Option } from "commander";
import type { SqlTable } from "../../sql/file-tables.js";
import { RESULT_FORMATS, type ResultFormat } from "../../sql/result-text.js";
import { collect, example } from "../flags.js";

interface SqlFlags {
  lake?: string;
  table?: string[];
  delimiter?: string;
  columns?: string;
  format: ResultFormat;
}

export function defineSql(command: Command): void {
  command
    .description("query a lake, or any delimited, JSON or Parquet files, with DuckDB")
    .argument("<query>", "SQL in DuckDB's dialect")
    .option("--lake <lake>", "gives the views windows and readings")
    .option("--table <name=path>", "a file, folder or glob as a table; may be repeated", collect)
    .option("--delimiter <text>", "between the fields of the tables (default: detected)")
    .option("--columns <names>", "the tables have no header, and these columns, as in a,b,c")
    .addOption(
      new Option("--format <format>", "how to print the rows; json is JSON Lines")
        .choices(Object.keys(RESULT_FORMATS))
        .default("table"),
    )
    .addHelpText(
      "after",
      example(
        'windrow sql "SELECT x, y, avg(variability) FROM windows GROUP BY ALL" --lake lake',
        'windrow sql "SELECT count(*) FROM sites" --table sites=sites.csv --format json',
      ),
    )
    .action(async (query: string, flags: SqlFlags) => {
      const { withResult } = await import("../../sql/sql.js");
      await withResult(query, { lake: flags.lake, tables: tablesOf(flags) }, async (result) => {
        for (const text of RESULT_FORMATS[flags.format](result)) {
          if (!process.stdout.write(text)) await once(process.stdout, "drain");
        }
      });
    });
}

function tablesOf({ table = [], delimiter, columns }: SqlFlags): Record<string, SqlTable> {
  if (table.length === 0 && (delimiter ?? columns) !== undefined) {
    throw new UsageError("--delimiter and --columns describe a table; add --table NAME=PATH.");
  }
  const layout = {
    delimiter: delimiter?.replace("\\t", "\t"),
    columns: columns?.split(",").map((name) => name.trim()),
  };
  const tables = new Map<string, SqlTable>();
  for (const text of table) {
    const [, name, path] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
    if (!name || !path) throw new UsageError(`--table is "${text}"; write it as NAME=PATH.`);
    if (tables.has(name)) {
      throw new UsageError(`--table names ${name} twice; give a folder or a glob.`);
    }
    tables.set(name, { path, ...layout });
  }
  return Object.fromEntries(tables);
}
