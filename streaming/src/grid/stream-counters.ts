import { RangeSet, type TimeRange } from "@windrow/core/time";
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

  private rows = 0;
  private readonly starts = new RangeSet();

  constructor(private readonly slideMs: number) {}

  get result(): StreamResult {
    return { ...this.counts, windows: this.starts.lengthMs / this.slideMs, rows: this.rows };
  }

  addCommitted(counts: ReadingCounts): void {
    this.counts = addCounts(this.counts, counts);
  }

  addWindows(starts: readonly TimeRange[]): void {
    for (const range of starts) this.starts.add(range);
  }

  /** Negative for rows that were replaced. */
  addRows(count: number): void {
    this.rows += count;
  }
}
