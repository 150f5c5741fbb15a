import { randomUUID } from "node:crypto";
import { appendFile } from "node:fs/promises";
import { join } from "node:path";
import { UsageError, WindrowError } from "@windrow/core/errors";
import { fileKindOf, readBytes } from "@windrow/formats/files";
import { cleanText, csvLine, type TableLayout } from "@windrow/formats/tables";
import { SETTINGS_PATH } from "@windrow/sinks/lake";
import { isDocument, openFile, openFileSet, openStore } from "@windrow/sinks/stores";
import type { Database } from "./database.js";
import { exactFiles, quotedName } from "./quoting.js";

export interface CsvLayout {
  /** With this given, a quote is an ordinary character unless the delimiter is `,` or `;`. */
  readonly delimiter?: string;
  /** Names for the columns of text that has no header. */
  readonly columns?: readonly string[];
}

/** Files to query. Whatever is left out is worked out from the files themselves. */
export interface SqlTable extends CsvLayout {
  /** A file, a folder or a glob. */
  readonly path: string;
}

// Types guessed from a sample would round the 2.5 that follows a long run of whole numbers.
const ALL_ROWS = "union_by_name = true, sample_size = -1";
const HEAD_BYTES = 256;
const READERS = {
  parquet: (files: string) => `read_parquet(${files}, union_by_name = true)`,
  json: (files: string) => `read_ndjson(${files}, ${ALL_ROWS})`,
  scalars: (files: string) => `read_json(${files}, ${ALL_ROWS})`,
  csv: (files: string) =>
    `read_csv(${files}, header = true, delim = ',', quote = '"', escape = '"', comment = '', skip = 0, ${ALL_ROWS})`,
};

type Files = Record<keyof typeof READERS, string[]>;

/** The query that stands for a table's files. Text is first written into `scratch`, cleaned. */
export async function fileTable(
  table: SqlTable,
  database: Database,
  scratch: string,
): Promise<string> {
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
  const found: Files = { parquet: [], json: [], scalars: [], csv: [] };
  for (const { location } of files) await addFile(location, table, found, scratch);
  const selects = [];
  for (const [kind, paths] of Object.entries(found)) {
    if (paths.length === 0) continue;
    const from = `FROM ${READERS[kind as keyof Files](exactFiles(paths))}`;
    selects.push(kind === "parquet" ? await withPlainFloats(from, database) : from);
  }
  if (selects.length > 0) return selects.join(" UNION ALL BY NAME ");
  throw new WindrowError(`There is no data at ${table.path}; check the path.`);
}

async function addFile(
  location: string,
  { delimiter, columns }: CsvLayout,
  found: Files,
  scratch: string,
): Promise<void> {
  const file = await openFile(location);
  try {
    const head = await readBytes(file, 0, HEAD_BYTES);
    // JSON values other than objects have no columns to find, so DuckDB takes them as they are.
    const isScalars =
      /\.(nd)?jsonl?$/i.test(location) && /^\s*(\[\s*[^\s{]|[-\d"])/.test(`${head}`);
    if (isScalars || fileKindOf(head) === "parquet") {
      found[isScalars ? "scalars" : "parquet"].push(location);
      return;
    }
    let last: { layout: TableLayout; path: string } | undefined;
    for await (const { layout, text } of cleanText(file, { delimiter, names: columns })) {
      if (layout !== last?.layout) {
        last = { layout, path: join(scratch, randomUUID()) };
        found["width" in layout ? "csv" : "json"].push(last.path);
        if ("width" in layout)
          await appendFile(last.path, `${csvLine(headerOf(layout, columns))}\n`);
      }
      await appendFile(last.path, text);
    }
  } finally {
    file.close();
  }
}

/** Columns with no name are numbered as DuckDB numbers them. */
function headerOf(
  { names, hasHeader }: TableLayout & { hasHeader: boolean },
  given: CsvLayout["columns"],
): string[] {
  const digits = String(names.length - 1).length;
  return names.map(
    (name, at) => (hasHeader ? name : given?.[at]) || `column${String(at).padStart(digits, "0")}`,
  );
}

/** As in every other command, a 32-bit float is the decimal that it stands for, and NaN is null. */
async function withPlainFloats(from: string, database: Database): Promise<string> {
  const columns = [...(await database.run(`DESCRIBE ${from}`)).chunks].flat();
  const floats = columns
    .filter(([, type]) => type === "FLOAT" || type === "DOUBLE")
    .map(([name, type]) => {
      const column = quotedName(String(name));
      return `nullif(${type === "FLOAT" ? `${column}::VARCHAR::DOUBLE` : column}, 'NaN') AS ${column}`;
    });
  return floats.length > 0 ? `SELECT * REPLACE (${floats}) ${from}` : from;
}
