import { codeOf, WindrowError } from "@windrow/core/errors";
import type { Json } from "@windrow/core/json";
import { plainValues } from "./plain-values.js";

export interface SqlResult {
  readonly columns: readonly string[];
  /** Rows, a few thousand at a time. */
  readonly chunks: Iterable<Json[][]>;
}

export interface Database {
  /** Runs statements, and gives the result of the last. */
  run(statements: string): Promise<SqlResult>;
  close(): void;
}

/** An empty DuckDB in memory, which spills into the folder `scratch`. */
export async function openDatabase(scratch: string): Promise<Database> {
  const duckdb = await loadDuckDb();
  const instance = await duckdb.DuckDBInstance.create(":memory:", {
    temp_directory: scratch,
    // Nothing is downloaded unless the query says INSTALL.
    autoinstall_known_extensions: "false",
  });
  const connection = await instance.connect();
  await connection.run("SET TimeZone = 'UTC'");
  const toPlain = plainValues(duckdb);
  return {
    async run(statements) {
      // Not `stream`, which passes off an error in the middle of a result as its end.
      const result = await connection.run(statements);
      function* chunks() {
        for (let chunk = 0; chunk < result.chunkCount; chunk++) {
          yield result.getChunk(chunk).convertRows(toPlain);
        }
      }
      return { columns: result.deduplicatedColumnNames(), chunks: chunks() };
    },
    close() {
      connection.closeSync();
      instance.closeSync();
    },
  };
}

async function loadDuckDb() {
  try {
    return await import("@duckdb/node-api");
  } catch (error) {
    if (!codeOf(error)?.endsWith("MODULE_NOT_FOUND")) throw error;
    throw new WindrowError(
      "SQL needs DuckDB, an optional package that is not installed; " +
        "run npm install @duckdb/node-api.",
    );
  }
}
