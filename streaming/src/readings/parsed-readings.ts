import type { ReadingBatch } from "@windrow/core/columns";

export interface RejectedLine {
  /** From 0 at the payload's first line. */
  readonly line: number;
  readonly text: string;
  readonly reason: string;
}

/** What one payload held. */
export interface ParsedReadings {
  /** Valid until the next payload is parsed on this thread. */
  readonly readings: ReadingBatch;
  /** Records whose value was absent. */
  readonly missing: number;
  readonly rejected: readonly RejectedLine[];
  /** Doubts about the input. A run shows each distinct one once. */
  readonly warnings: readonly string[];
}
