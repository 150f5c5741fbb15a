import { WindrowError } from "@windrow/core/errors";
import { openFileSet } from "@windrow/sinks/stores/walk";
import { exactFiles, quotedText, textList } from "./quoting.js";
import { asUtf8File } from "./utf8-file.js";

/** Files to query. Whatever is left out is worked out from the files themselves. */
export interface SqlTable {
  /** A file, a folder or a glob: Parquet or JSON by their names, and otherwise delimited text. */
  readonly path: string;
  /** With this given, a quote is an ordinary character unless the delimiter is `,` or `;`. */
  readonly delimiter?: string;
  /** Names for the columns of text that has no header. */
  readonly columns?: readonly string[];
}

/** The query that stands for a table's files. Those that DuckDB cannot read go into `scratch`. */
export async function fileTable(table: SqlTable, scratch: string): Promise<string> {
  const fileSet = await openFileSet(table.path);
  const files = (await fileSet.walk()).filter(({ sizeBytes }) => sizeBytes > 0);
  if (files.length === 0)
    throw new WindrowError(`There is no data at ${table.path}; check the path.`);
  const allEndIn = (ending: RegExp) => files.every(({ name }) => ending.test(name));
  if (allEndIn(/\.parquet$/i)) {
    return `FROM read_parquet(${exactFiles(files.map(({ location }) => location))}, union_by_name = true)`;
  }
  const paths: string[] = [];
  for (const file of files) paths.push(await asUtf8File(fileSet.store, file, scratch));
  const source = `${exactFiles(paths)}, compression = 'uncompressed', union_by_name = true`;
  if (allEndIn(/\.(json|jsonl|ndjson)(\.gz)?$/i)) return `FROM read_json(${source})`;
  return `FROM read_csv(${[source, ...csvSettings(table)].join(", ")})`;
}

function csvSettings({ delimiter, columns }: SqlTable): string[] {
  // Types guessed from a sample would round the 2.5 that follows a long run of whole numbers.
  const settings = ["sample_size = -1"];
  if (delimiter !== undefined) settings.push(`delim = ${quotedText(delimiter)}`);
  if (delimiter !== undefined && !",;".includes(delimiter)) settings.push("quote = ''");
  if (columns !== undefined) settings.push(`names = ${textList(columns)}`, "header = false");
  return settings;
}
