import { join } from "node:path";
import type { Output } from "../harness/race.js";
import { query, quoted } from "../peers/query.js";

/**
 * Counts and a checksum of every window row in a SQL `table`, whatever their order and number
 * types. The peers leave float noise in variability, so that column alone is rounded first.
 */
export async function tableDigest(
  table: string,
  place: readonly string[] = ["x", "y"],
): Promise<unknown> {
  const placeColumns = place.map(
    (name) => `${name}::${name === "sensor" ? "VARCHAR" : "DOUBLE"}, `,
  );
  const [digest] = await query(`
    SELECT count(*) AS rows, sum("count") AS readings, sum(hash(
      epoch_ms(window_start::TIMESTAMP), epoch_ms(window_end::TIMESTAMP),
      ${placeColumns.join("")} min::DOUBLE, max::DOUBLE,
      round(variability::DOUBLE * 1e6)::BIGINT, "count"::BIGINT
    )) AS checksum
    FROM ${table}`);
  return digest;
}

/** The digest of the Parquet or JSON files that `glob` matches. */
export function windowDigest(glob: string, place?: readonly string[]): Promise<unknown> {
  return tableDigest(quoted(glob), place);
}

export function windowsGlob(lake: string, format = "parquet"): string {
  return join(lake, `windows/*/*.${format}`);
}

/** The answer of a contender that wrote a lake of Parquet parts. */
export function lakeDigest({ out }: Pick<Output, "out">): Promise<unknown> {
  return windowDigest(windowsGlob(out));
}

/** The answer of a contender that wrote a folder of Parquet files. */
export function folderDigest({ out }: Pick<Output, "out">): Promise<unknown> {
  return windowDigest(join(out, "**/*.parquet"));
}
