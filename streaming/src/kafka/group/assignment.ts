export interface Candidate {
  readonly memberId: string;
  /** What it has been reading. */
  readonly partitions: readonly number[];
}

/**
 * Shares the partitions out evenly, by member. As few as possible change hands, because a new
 * owner must replay the shard's open windows.
 */
export function assignPartitions(
  partitionCount: number,
  candidates: readonly Candidate[],
): Map<string, number[]> {
  const free = new Set(Array(partitionCount).keys());
  const busiestFirst = candidates.toSorted((a, b) => b.partitions.length - a.partitions.length);
  const shares = busiestFirst.map(({ memberId, partitions }, rank) => {
    const size = Math.ceil((partitionCount - rank) / candidates.length);
    const kept = partitions.filter((partition) => free.has(partition)).slice(0, size);
    for (const partition of kept) free.delete(partition);
    return { memberId, size, kept };
  });
  const rest = [...free];
  return new Map(
    shares.map(({ memberId, size, kept }) => [
      memberId,
      [...kept, ...rest.splice(0, size - kept.length)].sort((a, b) => a - b),
    ]),
  );
}
