/** Distinct times that are put in in any order, and taken out oldest first. */
export class TimeQueue {
  private readonly members = new Set<number>();
  /** A binary heap: each time is earlier than those at `2 * at + 1` and `2 * at + 2`. */
  private readonly heap: number[] = [];

  constructor(times: Iterable<number> = []) {
    for (const timeMs of times) this.put(timeMs);
  }

  /** Infinity if there is none. */
  get oldestMs(): number {
    return this.heap[0] ?? Infinity;
  }

  get isEmpty(): boolean {
    return this.heap.length === 0;
  }

  put(timeMs: number): void {
    if (this.members.has(timeMs)) return;
    this.members.add(timeMs);
    const { heap } = this;
    let at = heap.length;
    for (; at > 0 && heap[(at - 1) >> 1]! > timeMs; at = (at - 1) >> 1) {
      heap[at] = heap[(at - 1) >> 1]!;
    }
    heap[at] = timeMs;
  }

  /** Removes the oldest, of which there must be one. */
  take(): number {
    const { heap, oldestMs } = this;
    this.members.delete(oldestMs);
    const lastMs = heap.pop()!;
    let at = 0;
    for (let child = 1; child < heap.length; child = 2 * at + 1) {
      if (child + 1 < heap.length && heap[child + 1]! < heap[child]!) child++;
      if (heap[child]! > lastMs) break;
      heap[at] = heap[child]!;
      at = child;
    }
    if (heap.length > 0) heap[at] = lastMs;
    return oldestMs;
  }

  toArray(): number[] {
    return [...this.heap];
  }
}
