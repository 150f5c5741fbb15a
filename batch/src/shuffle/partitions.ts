// Reducers take ranges of keys, not hashes of them. So their outputs, laid end to end, are in the
// same order however many there are.
import { ByteSpan, compareSpans } from "@windrow/core/columns";
import { MergeCursor } from "./merge.js";
import { copyPairs, type PairCursor } from "./pairs.js";
import { type Run, RunCursor, RunWriter, sizeOfRuns } from "./runs.js";
import type { ScratchFile } from "./scratch-file.js";

/** Encoded keys are printable ASCII, so all of them lie between these two. */
const BEFORE_ALL = "";
const AFTER_ALL = "\x7f";

/** The most runs to merge at once, each of which has a block in memory. */
const FAN_IN = 128;

/** One reducer's share: the keys in `[fromKey, toKey)`, and the blocks that may hold them. */
export interface Partition {
  readonly fromKey: string;
  readonly toKey: string;
  readonly runs: readonly Run[];
}

/** Cuts runs into at least one partition and at most `count`, of about equal size. */
export function partition(runs: readonly Run[], count: number): Partition[] {
  const edges = [BEFORE_ALL, ...innerEdges(runs, count), AFTER_ALL];
  return edges.slice(1).map((toKey, index) => {
    const fromKey = edges[index]!;
    return { fromKey, toKey, runs: runs.map((run) => trim(run, fromKey, toKey)) };
  });
}

/** The pairs of a partition, in order. Too many runs are first merged into fewer, in `scratch`. */
export function readPartition(
  { fromKey, toKey, runs }: Partition,
  scratch: ScratchFile,
  onBlock: (sizeBytes: number) => void,
): PairCursor {
  let fewRuns = runs;
  while (fewRuns.length > FAN_IN) fewRuns = mergeInGroups(fewRuns, scratch);
  const merged = new MergeCursor(fewRuns.map((run) => new RunCursor(run, onBlock)));
  return new RangeCursor(merged, spanOf(fromKey), spanOf(toKey));
}

function innerEdges(runs: readonly Run[], count: number): Set<string> {
  const blocks = runs.flatMap((run) => run.blocks);
  blocks.sort((a, b) => (a.firstKey < b.firstKey ? -1 : 1));
  const shareBytes = sizeOfRuns(runs) / count;
  const edges = new Set<string>();
  let bytesBefore = 0;
  let shares = 1;
  for (const { firstKey, sizeBytes } of blocks) {
    if (bytesBefore >= shares * shareBytes) {
      edges.add(withoutOrder(firstKey));
      shares++;
    }
    bytesBefore += sizeBytes;
  }
  edges.delete(withoutOrder(blocks[0]?.firstKey ?? ""));
  return edges;
}

/** An edge must not fall among the sorted values of one key. */
function withoutOrder(key: string): string {
  return key.split("\t", 1)[0]!;
}

function trim({ path, blocks }: Run, fromKey: string, toKey: string): Run {
  const mayHold = (index: number) =>
    blocks[index]!.firstKey < toKey && (blocks[index + 1]?.firstKey ?? AFTER_ALL) >= fromKey;
  return { path, blocks: blocks.filter((_block, index) => mayHold(index)) };
}

function mergeInGroups(runs: readonly Run[], file: ScratchFile): Run[] {
  const writer = new RunWriter(file);
  for (let first = 0; first < runs.length; first += FAN_IN) {
    const cursors = runs.slice(first, first + FAN_IN).map((run) => new RunCursor(run, () => {}));
    copyPairs(new MergeCursor(cursors), writer);
    writer.endRun();
  }
  return writer.runs;
}

function spanOf(key: string): ByteSpan {
  return new ByteSpan(Buffer.from(key, "latin1"));
}

class RangeCursor implements PairCursor {
  key = new ByteSpan();
  values = new ByteSpan();
  private isInside = false;

  constructor(
    private readonly all: PairCursor,
    private readonly fromKey: ByteSpan,
    private readonly toKey: ByteSpan,
  ) {}

  advance(): boolean {
    const { all } = this;
    do {
      if (!all.advance()) return false;
      this.isInside ||= compareSpans(all.key, this.fromKey) >= 0;
    } while (!this.isInside);
    this.key = all.key;
    this.values = all.values;
    return compareSpans(all.key, this.toKey) < 0;
  }
}
