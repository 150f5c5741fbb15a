import { isAbsolute } from "node:path";
import { UsageError } from "@windrow/core/errors";
import type { Field, Schema } from "@windrow/formats/encoding";
import {
  listReadingsParts,
  listWindowParts,
  readingSchema,
  readSettings,
  windowSchema,
} from "@windrow/sinks/lake";
import { locate, openStore } from "@windrow/sinks/stores";
import { exactFiles, quotedName, quotedText } from "./quoting.js";

const SQL_TYPES: Readonly<Record<Field["type"], string>> = {
  timestamp: "TIMESTAMP",
  double: "DOUBLE",
  integer: "BIGINT",
  text: "VARCHAR",
};

/** The queries that stand for a lake's tables as they are now. */
export async function lakeViews(location: string): Promise<{ windows: string; readings: string }> {
  const lake = openStore(location);
  if (!isAbsolute(lake.location)) {
    throw new UsageError(`DuckDB cannot read ${lake.location}; copy the lake to a local folder.`);
  }
  const { places } = await readSettings(lake);
  const pathsOf = (parts: { path: string }[]) => parts.map(({ path }) => locate(lake, path));
  return {
    windows: selectParts(windowSchema(places), pathsOf(await listWindowParts(lake))),
    readings: selectParts(readingSchema(places), pathsOf(await listReadingsParts(lake))),
  };
}

/** The same columns and types whether the parts are Parquet, JSON or none at all. */
function selectParts(schema: Schema, paths: readonly string[]): string {
  const columns = (sourceOf: (name: string) => string) =>
    schema.map(({ name, type }) => `${sourceOf(name)}::${SQL_TYPES[type]} AS ${quotedName(name)}`);
  if (paths.length === 0) return `SELECT ${columns(() => "NULL")} WHERE false`;
  const types = schema.map(({ name, type }) => `${quotedText(name)}: '${SQL_TYPES[type]}'`);
  const reader = paths[0]!.endsWith(".json")
    ? `read_ndjson(${exactFiles(paths)}, columns = {${types}})`
    : `read_parquet(${exactFiles(paths)})`;
  return `SELECT ${columns(quotedName)} FROM ${reader}`;
}
