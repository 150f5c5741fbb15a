import { messageOf, UsageError, WindrowError } from "@windrow/core/errors";
import type { Json } from "@windrow/core/json";
import { withScratchFolder } from "@windrow/core/scratch-folder";
import { type Database, openDatabase, type SqlResult } from "./database.js";
import { fileTable, type SqlTable } from "./file-tables.js";
import { lakeViews } from "./lake-views.js";
import { quotedName } from "./quoting.js";

export interface SqlOptions {
  /** Gives the views `windows` and `readings`. */
  readonly lake?: string;
  /** More views, by name. Each is a file, a folder or a glob. */
  readonly tables?: Readonly<Record<string, string | SqlTable>>;
}

/** Times are ISO 8601 text in UTC. A number with more digits than a double holds is text too. */
export type SqlRow = Record<string, Json>;

/** Runs a query in DuckDB, and gives the rows of its last statement. */
export function sql<Row = SqlRow>(query: string, options: SqlOptions = {}): Promise<Row[]> {
  return withResult(query, options, async ({ columns, chunks }) => {
    const named = (row: Json[]) => Object.fromEntries(columns.map((name, at) => [name, row[at]]));
    return Array.from(chunks, (rows) => rows.map(named)).flat() as Row[];
  });
}

export async function withResult<Outcome>(
  query: string,
  options: SqlOptions,
  consume: (result: SqlResult) => Promise<Outcome>,
): Promise<Outcome> {
  if (query.trim() === "") throw new UsageError('The query is empty; try "FROM windows LIMIT 5".');
  return withScratchFolder("sql", async (scratch) => {
    const database = await openDatabase(scratch);
    try {
      for (const [name, select] of await viewsOf(options, database, scratch)) {
        await database.run(`CREATE VIEW ${quotedName(name)} AS ${select}`).catch((error) => {
          throw new WindrowError(`Cannot read the table ${name}: ${whyUnreadable(error)}`);
        });
      }
      const result = await database.run(query).catch((error) => {
        throw explain(error, options);
      });
      return await consume(result);
    } finally {
      database.close();
    }
  });
}

async function viewsOf({ lake, tables = {} }: SqlOptions, database: Database, scratch: string) {
  const views = Object.entries(lake === undefined ? {} : await lakeViews(lake));
  for (const [name, table] of Object.entries(tables)) {
    const files = typeof table === "string" ? { path: table } : table;
    views.push([name, await fileTable(files, database, scratch)]);
  }
  return views;
}

function explain(error: unknown, { lake }: SqlOptions): Error {
  const [, view] =
    /Table with name (windows|readings) does not exist/i.exec(messageOf(error)) ?? [];
  if (view === undefined || lake !== undefined) return new WindrowError(messageOf(error).trim());
  return new UsageError(`The view ${view} is part of a lake; say which with --lake LAKE.`);
}

/** DuckDB's message, less its echo of a statement that the user did not write. */
function whyUnreadable(error: unknown): string {
  return messageOf(error).replace(/\s*\nLINE \d+:.*/s, "");
}
