import { UsageError } from "@windrow/core/errors";
import { type PartFormat, partFormat, type RowGroup, type Schema } from "@windrow/formats/encoding";
import { splitBefore } from "../stores/file-set.js";
import { publishFile } from "../stores/files.js";
import { openStore } from "../stores/open-store.js";

/**
 * Writes a part file, as Parquet or JSON Lines according to its extension. It appears whole or
 * not at all, in place of any file of that name. Some 65,000 rows to a group suit readers best.
 */
export async function writePart(
  location: string,
  schema: Schema,
  groups: Iterable<RowGroup> | AsyncIterable<RowGroup>,
): Promise<void> {
  const format = formatOf(location);
  const [folder, name] = splitBefore(location, location.length);

  async function* encoded() {
    for await (const rows of groups) yield format.encode(schema, rows);
  }

  await publishFile(openStore(folder), name, format.assemble(schema, encoded()));
}

function formatOf(location: string): PartFormat {
  if (location.endsWith(".parquet")) return partFormat("parquet");
  if (/\.(?:json|jsonl|ndjson)$/.test(location)) return partFormat("json");
  throw new UsageError(`${location} does not name a format; end it with .parquet or .json.`);
}
