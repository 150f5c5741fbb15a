import type { Json } from "@windrow/core/json";
import type { StoredRecord } from "../commit-log/commit-record.js";
import { readNewestRecord } from "../commit-log/read-log.js";
import type { Store } from "../stores/store.js";
import { METADATA_FOLDER, shardName } from "./layout.js";
import type { StaleRange } from "./stale-windows.js";

export interface ReadingCounts {
  /** Accepted, late ones included. */
  readonly readings: number;
  readonly missing: number;
  readonly rejected: number;
  readonly late: number;
}

/**
 * Where a shard stands, as each of its commit records says. The log's state holds source positions.
 * It is a stored format, versioned with the lake: a field may be added, but none renamed.
 */
export interface ShardSummary {
  /** Windows that end at or before it are final. */
  readonly watermarkMs: number | null;
  readonly latenessMs: number;
  /** The input whose latest time is the earliest. */
  readonly heldBy: string | null;
  /** The latest time that the shard's own inputs have reached, and whether all of them are idle. */
  readonly latestMs: number | null;
  readonly isIdle: boolean;
  /** Since the lake was made. */
  readonly counts: ReadingCounts;
  /** Whether some logged readings are not yet in the open windows' parts. */
  readonly hasDueWindows: boolean;
  readonly stale: readonly StaleRange[];
  /** Windows that start before it, and readings that only they need, are pruned. */
  readonly retainedFromMs: number | null;
  /** The newest of each, by which a restart notices that the tables were deleted. */
  readonly lastReadingsPath: string | null;
  readonly lastWindowPath: string | null;
  /** How long the commit before this one took. */
  readonly commitDurationMs: number;
  /** The stream's own record of event time. */
  readonly clock: Json;
}

export const NO_COUNTS: ReadingCounts = { readings: 0, missing: 0, rejected: 0, late: 0 };

export const NEW_SHARD: ShardSummary = {
  watermarkMs: null,
  latenessMs: 0,
  heldBy: null,
  latestMs: null,
  isIdle: false,
  counts: NO_COUNTS,
  hasDueWindows: false,
  stale: [],
  retainedFromMs: null,
  lastReadingsPath: null,
  lastWindowPath: null,
  commitDurationMs: 0,
  clock: null,
};

export interface ShardHead {
  readonly shard: number;
  readonly summary: ShardSummary;
  readonly record: StoredRecord<ShardSummary>;
}

export function addCounts(a: ReadingCounts, b: Partial<ReadingCounts>): ReadingCounts {
  return {
    readings: a.readings + (b.readings ?? 0),
    missing: a.missing + (b.missing ?? 0),
    rejected: a.rejected + (b.rejected ?? 0),
    late: a.late + (b.late ?? 0),
  };
}

/** The folder of a shard's commit log. */
export function shardLog(shard: number): string {
  return `${METADATA_FOLDER}/shard-${shardName(shard)}`;
}

/** A shard's newest commit. Safe beside its writer. */
export async function readShard(lake: Store, shard: number): Promise<ShardHead | undefined> {
  const record = await readNewestRecord<ShardSummary>(lake, shardLog(shard));
  return record && { shard, summary: record.summary ?? NEW_SHARD, record };
}

/** Every shard's newest commit, in order. */
export async function readShards(lake: Store): Promise<ShardHead[]> {
  const entries = await lake.list(METADATA_FOLDER);
  const shards = entries.flatMap(({ name }) => /^shard-(\d+)$/.exec(name)?.[1] ?? []).sort();
  const heads = await Promise.all(shards.map((shard) => readShard(lake, Number(shard))));
  return heads.filter((head) => head !== undefined);
}
