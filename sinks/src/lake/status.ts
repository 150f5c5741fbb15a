import { RangeSet, type TimeRange } from "@windrow/core/time";
import { openStore } from "../stores/open-store.js";
import { type LakeSettings, readSettings } from "./settings.js";
import { addCounts, NO_COUNTS, type ReadingCounts, readShards, type ShardHead } from "./shards.js";
import { readCorrections, withoutCorrected } from "./stale-windows.js";

export interface ShardStatus {
  readonly shard: number;
  /** Windows that end after it are provisional. Null until readings have moved it. */
  readonly watermarkMs: number | null;
  readonly latenessMs: number;
  /** The input that holds the watermark back. */
  readonly heldBy: string | null;
  readonly lastCommit: {
    readonly number: number;
    readonly timeMs: number;
    readonly durationMs: number;
  };
}

export interface LakeStatus extends ReadingCounts {
  readonly settings: LakeSettings;
  /** The earliest of the shards' watermarks, and what holds that one back. */
  readonly watermarkMs: number | null;
  readonly heldBy: string | null;
  /** How many final windows lack late readings, until `recompute` runs. */
  readonly staleWindows: number;
  /** The starts of those windows: `fromMs`, then every slide before `toMs`. */
  readonly stale: readonly TimeRange[];
  readonly shards: readonly ShardStatus[];
}

/** Where a lake stands. It reads one record of each log, and is safe beside a running stream. */
export async function lakeStatus(location: string): Promise<LakeStatus> {
  const lake = openStore(location);
  const settings = await readSettings(lake);
  const [heads, corrections] = await Promise.all([readShards(lake), readCorrections(lake)]);
  const staleRanges = heads.flatMap(({ shard, summary }) =>
    withoutCorrected(summary.stale, shard, corrections),
  );
  const stale = new RangeSet(staleRanges);
  const shards = heads.map(toShardStatus);
  const [slowest] = shards.toSorted((a, b) => (isBehind(a, b) ? -1 : 1));
  return {
    settings,
    watermarkMs: slowest?.watermarkMs ?? null,
    heldBy: slowest?.heldBy ?? null,
    ...heads.map(({ summary }) => summary.counts).reduce(addCounts, NO_COUNTS),
    staleWindows: stale.lengthMs / settings.slideMs,
    stale: [...stale],
    shards,
  };
}

function isBehind(a: ShardStatus, b: ShardStatus): boolean {
  return (a.watermarkMs ?? -Infinity) < (b.watermarkMs ?? -Infinity);
}

function toShardStatus({ shard, summary, record }: ShardHead): ShardStatus {
  const { watermarkMs, latenessMs, heldBy, commitDurationMs: durationMs } = summary;
  const lastCommit = { number: record.number, timeMs: record.timeMs, durationMs };
  return { shard, watermarkMs, latenessMs, heldBy, lastCommit };
}
