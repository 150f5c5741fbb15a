/** What a member tells the group's leader when it joins. */
export interface Subscription {
  /** Its topic and its lake, which all members must share. */
  readonly job: string;
  /** What it has been reading. */
  readonly partitions: readonly number[];
  /** With `--once`, the partitions it has read to their ends. Null if it runs until stopped. */
  readonly finished: readonly number[] | null;
}

/** What the leader tells a member. */
export interface Assignment {
  readonly partitions: readonly number[];
  readonly partitionCount: number;
  /** Every `--once` member has finished its share, so none is needed to stand in for another. */
  readonly isFinished: boolean;
}

export interface Member extends Subscription {
  readonly memberId: string;
}

/** The leader's decision, by member. Null refuses one whose job is not the group's. */
export function assignPartitions(
  partitionCount: number,
  candidates: readonly Member[],
): Map<string, Assignment | null> {
  const busiestFirst = candidates.toSorted((a, b) => b.partitions.length - a.partitions.length);
  const members = busiestFirst.filter(({ job }) => job === busiestFirst[0]!.job);
  const shares = shareOut(partitionCount, members);
  const isFinished = members.every(
    ({ finished }, rank) => !finished || shares[rank]!.every((owned) => finished.includes(owned)),
  );
  return new Map(
    candidates.map((candidate) => {
      const partitions = shares[members.indexOf(candidate)];
      return [candidate.memberId, partitions ? { partitions, partitionCount, isFinished } : null];
    }),
  );
}

/**
 * Even shares, in which as few partitions as possible change hands, because a new owner must
 * replay the shard's open windows. Where they cannot be equal, the first members get more.
 */
function shareOut(partitionCount: number, members: readonly Subscription[]): number[][] {
  const free = new Set(Array(partitionCount).keys());
  const shares = members.map(({ partitions }, rank) => {
    const size = Math.ceil((partitionCount - rank) / members.length);
    const kept = partitions.filter((partition) => free.has(partition)).slice(0, size);
    for (const partition of kept) free.delete(partition);
    return { size, kept };
  });
  const rest = [...free];
  return shares.map(({ size, kept }) =>
    [...kept, ...rest.splice(0, size - kept.length)].sort((a, b) => a - b),
  );
}
