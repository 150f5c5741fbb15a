import { ByteSpan, compareSpans } from "@windrow/core/columns";
import type { PairCursor } from "./pairs.js";

interface HeapEntry {
  readonly cursor: PairCursor;
  readonly rank: number;
}

/** Merges cursors into one. Of equal keys, those of an earlier cursor come first. */
export class MergeCursor implements PairCursor {
  key = new ByteSpan();
  values = new ByteSpan();
  /** A binary heap of the cursors that have a pair, the least on top. */
  private readonly heap: HeapEntry[];
  private hasStarted = false;

  constructor(cursors: readonly PairCursor[]) {
    this.heap = cursors
      .filter((cursor) => cursor.advance())
      .map((cursor, rank) => ({ cursor, rank }))
      .sort(compare);
  }

  advance(): boolean {
    const { heap } = this;
    if (this.hasStarted && heap.length > 0) {
      const moved = heap[0]!.cursor.advance() ? heap[0]! : heap.pop()!;
      if (heap.length > 0) this.siftDown(moved);
    }
    this.hasStarted = true;
    if (heap.length === 0) return false;
    this.key = heap[0]!.cursor.key;
    this.values = heap[0]!.cursor.values;
    return true;
  }

  private siftDown(entry: HeapEntry): void {
    const { heap } = this;
    let hole = 0;
    for (let child = 1; child < heap.length; child = 2 * hole + 1) {
      if (child + 1 < heap.length && compare(heap[child + 1]!, heap[child]!) < 0) child++;
      if (compare(entry, heap[child]!) < 0) break;
      heap[hole] = heap[child]!;
      hole = child;
    }
    heap[hole] = entry;
  }
}

function compare(a: HeapEntry, b: HeapEntry): number {
  return compareSpans(a.cursor.key, b.cursor.key) || a.rank - b.rank;
}
