/**
 * The rows of each group, in their own order: a counting sort.
 * `groups[row]` is below `groupCount`, or negative for a row to leave out.
 */
export function groupRows(groups: Int32Array, groupCount: number): Int32Array[] {
  const ends = new Int32Array(groupCount + 1);
  for (let row = 0; row < groups.length; row++) if (groups[row]! >= 0) ends[groups[row]! + 1]!++;
  for (let group = 1; group <= groupCount; group++) ends[group]! += ends[group - 1]!;
  const rows = new Int32Array(ends[groupCount]!);
  // Each entry moves from its group's start to its end.
  for (let row = 0; row < groups.length; row++)
    if (groups[row]! >= 0) rows[ends[groups[row]!]!++] = row;
  return Array.from({ length: groupCount }, (_, group) =>
    rows.subarray(ends[group - 1] ?? 0, ends[group]),
  );
}
