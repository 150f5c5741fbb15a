import { join } from "node:path";
import type { Output } from "../harness/race.js";
import { query, quoted } from "../peers/query.js";

/**
 * Counts and a checksum of every window row in the Parquet or JSON files that `glob` matches,
 * whatever their order and number types. The peers leave float noise in variability, so that
 * column alone is rounded first.
 */
export async function windowDigest(glob: string): Promise<unknown> {
  const [digest] = await query(`
    SELECT count(*) AS rows, sum("count") AS readings, sum(hash(
      epoch_ms(window_start::TIMESTAMPTZ), epoch_ms(window_end::TIMESTAMPTZ),
      x::DOUBLE, y::DOUBLE, min::DOUBLE, max::DOUBLE,
      round(variability::DOUBLE * 1e6)::BIGINT, "count"::BIGINT
    )) AS checksum
    FROM ${quoted(glob)}`);
  return digest;
}

/** The answer of a contender that wrote a lake of Parquet parts. */
export function lakeDigest({ out }: Pick<Output, "out">): Promise<unknown> {
  return windowDigest(join(out, "windows/*/*.parquet"));
}
