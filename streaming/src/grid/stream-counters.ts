import { RangeSet } from "@windrow/core/time";
import type { EncodedGroup } from "@windrow/formats/encoding";
import { addCounts, NO_COUNTS, type ReadingCounts } from "@windrow/sinks/lake";

/** What one run did. */
export interface StreamResult extends ReadingCounts {
  /** The windows it wrote, final and provisional, and their rows. */
  readonly windows: number;
  readonly rows: number;
}

/** Counts for all of a run's shards. A window that is written again, or by several, counts once. */
export class StreamCounters {
  private counts = NO_COUNTS;
  private windows = 0;
  private rows = 0;
  private readonly starts = new RangeSet();
  /** For each shard, the rows of the windows that it may write again. */
  private readonly openRows = new Map<number, Map<number, number>>();

  constructor(private readonly slideMs: number) {}

  get result(): StreamResult {
    return { ...this.counts, windows: this.windows, rows: this.rows };
  }

  addCommitted(counts: ReadingCounts): void {
    this.counts = addCounts(this.counts, counts);
  }

  /** Passes a window's row groups through. */
  async *addWindow(shard: number, startMs: number, groups: AsyncIterable<EncodedGroup>) {
    let rowCount = 0;
    for await (const group of groups) {
      rowCount += group.rowCount;
      yield group;
    }
    if (this.starts.firstFrom(startMs) !== startMs) this.windows++;
    this.starts.add({ fromMs: startMs, toMs: startMs + this.slideMs });
    const openRows = this.openRows.get(shard) ?? new Map<number, number>();
    this.rows += rowCount - (openRows.get(startMs) ?? 0);
    this.openRows.set(shard, openRows.set(startMs, rowCount));
  }

  /** The shard will not write the windows that start before `fromMs` again. */
  closeBefore(shard: number, fromMs: number): void {
    const openRows = this.openRows.get(shard);
    for (const startMs of openRows?.keys() ?? []) if (startMs < fromMs) openRows?.delete(startMs);
  }
}
