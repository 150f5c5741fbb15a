import { UsageError, WindrowError } from "@windrow/core/errors";
import { SETTINGS_PATH } from "@windrow/sinks/lake";
import { isDocument, openFileSet, openStore } from "@windrow/sinks/stores";
import { type CsvLayout, csvSettings } from "./csv-settings.js";
import { exactFiles } from "./quoting.js";
import { asUtf8File } from "./utf8-file.js";

/** Files to query. Whatever is left out is worked out from the files themselves. */
export interface SqlTable extends CsvLayout {
  /** A file, a folder or a glob: Parquet or JSON by their names, and otherwise delimited text. */
  readonly path: string;
}

/** The query that stands for a table's files. Those that DuckDB cannot read go into `scratch`. */
export async function fileTable(table: SqlTable, scratch: string): Promise<string> {
  if (await openStore(table.path).stat(SETTINGS_PATH)) {
    throw new UsageError(`${table.path} is a lake, which holds two tables; give it to --lake.`);
  }
  const fileSet = await openFileSet(table.path);
  const files = (await fileSet.walk()).filter(
    (file) => file.sizeBytes > 0 && !isDocument(fileSet, file),
  );
  if (files.length === 0) {
    throw new WindrowError(`There is no data at ${table.path}; check the path.`);
  }
  const allEndIn = (ending: RegExp) => files.every(({ name }) => ending.test(name));
  if (allEndIn(/\.parquet$/i)) {
    return `FROM read_parquet(${exactFiles(files.map(({ location }) => location))}, union_by_name = true)`;
  }
  const paths: string[] = [];
  for (const file of files) paths.push(await asUtf8File(fileSet.store, file, scratch));
  if (allEndIn(/\.(json|jsonl|ndjson)(\.gz)?$/i)) return `FROM read_json(${plainText(paths)})`;
  return selectCsv(paths, table);
}

/** Files that are laid out alike are read together. */
async function selectCsv(paths: readonly string[], layout: CsvLayout): Promise<string> {
  const pathsBySettings = new Map<string, string[]>();
  for (const path of paths) {
    const settings = (await csvSettings(path, layout)).map((setting) => `, ${setting}`).join("");
    if (!pathsBySettings.has(settings)) pathsBySettings.set(settings, []);
    pathsBySettings.get(settings)!.push(path);
  }
  return [...pathsBySettings]
    .map(([settings, alike]) => `FROM read_csv(${plainText(alike)}${settings})`)
    .join(" UNION ALL BY NAME ");
}

function plainText(paths: readonly string[]): string {
  // Types guessed from a sample would round the 2.5 that follows a long run of whole numbers.
  return `${exactFiles(paths)}, compression = 'uncompressed', union_by_name = true, sample_size = -1`;
}
