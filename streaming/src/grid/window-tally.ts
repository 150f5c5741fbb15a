import type { EncodedGroup } from "@windrow/sinks/parts/part-format";

/** Counts the windows and rows that a run writes. A window that is written again counts once. */
export class WindowTally {
  windows = 0;
  rows = 0;
  private readonly openRows = new Map<number, number>();

  /** Passes a window's row groups through. */
  async *count(startMs: number, groups: AsyncIterable<EncodedGroup>): AsyncGenerator<EncodedGroup> {
    let rowCount = 0;
    for await (const group of groups) {
      rowCount += group.rowCount;
      yield group;
    }
    if (!this.openRows.has(startMs)) this.windows++;
    this.rows += rowCount - (this.openRows.get(startMs) ?? 0);
    this.openRows.set(startMs, rowCount);
  }

  /** Windows that start before `fromMs` will not be written again. */
  closeBefore(fromMs: number): void {
    for (const startMs of this.openRows.keys()) if (startMs < fromMs) this.openRows.delete(startMs);
  }
}
