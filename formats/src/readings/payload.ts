import type { ColumnBatch, ReadingBatch } from "@windrow/core/columns";
import type { Layout } from "../records/layout.js";
import type { SplitText } from "../records/record-splitter.js";
import type { ReadingSettings } from "./reading-settings.js";

export interface TablePayload {
  readonly settings: ReadingSettings;
  readonly layout: Layout;
  readonly table: ColumnBatch;
}

/** All that a worker thread needs to parse some records. It survives `postMessage`. */
export type ReadingsPayload = TextPayload | TablePayload;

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
  /** Warnings about the input. A run shows each distinct one once. */
  readonly warnings: readonly string[];
}

export interface TextPayload extends SplitText<Layout> {
  readonly settings: ReadingSettings;
}
