import { RangeSet, type TimeRange } from "@windrow/core/time";
import { readNewestRecord } from "../commit-log/read-log.js";
import type { Store } from "../stores/store.js";
import { REWRITE_LOG } from "./layout.js";

/** The starts of final windows that lack late readings, of which `commit` logged the last. */
export interface StaleRange extends TimeRange {
  readonly commit: number;
}

/** The starts of a shard's windows that were recomputed from its commits up to `commit`. */
export interface Correction extends StaleRange {
  readonly shard: number;
}

/** Every commit record holds the stale ranges, so there must not be many. */
const MAX_STALE_RANGES = 256;

export async function readCorrections(lake: Store): Promise<readonly Correction[]> {
  return (await readNewestRecord<Correction[]>(lake, REWRITE_LOG))?.summary ?? [];
}

/** What is left of `ranges` once the corrections that saw their commits are taken out. */
export function withoutCorrected<Range extends StaleRange>(
  ranges: readonly Range[],
  shard: number,
  corrections: readonly Correction[],
): Range[] {
  return ranges.flatMap((range) => {
    const left = new RangeSet([range]);
    for (const correction of corrections) {
      if (correction.shard === shard && correction.commit >= range.commit) left.delete(correction);
    }
    return [...left].map((piece) => ({ ...range, ...piece }));
  });
}

/** Past the limit the oldest ranges are joined, which may call sound windows between them stale. */
export function boundStaleRanges(ranges: readonly StaleRange[]): readonly StaleRange[] {
  if (ranges.length <= MAX_STALE_RANGES) return ranges;
  const sorted = ranges.toSorted((a, b) => a.fromMs - b.fromMs);
  const joined = sorted.slice(0, 1 - MAX_STALE_RANGES).reduce((a, b) => ({
    fromMs: a.fromMs,
    toMs: Math.max(a.toMs, b.toMs),
    commit: Math.max(a.commit, b.commit),
  }));
  return [joined, ...sorted.slice(1 - MAX_STALE_RANGES)];
}
