import type { ColumnBatch, ReadingBatch } from "@windrow/core/columns";
import type { Layout } from "../records/layout.js";
import type { ReadingSettings } from "./reading-settings.js";

/** A run of records that are read alike. Bytes between sections, such as headers, are not read. */
export interface Section {
  readonly start: number;
  readonly end: number;
  /** From 0 at the payload's first line. */
  readonly line: number;
  /** How to read the records, or why they cannot be read. */
  readonly layout: Layout | string;
  /** For a JSON document, whose records are not lines: the start, end and line of each. */
  readonly records?: Int32Array;
}

export interface TextPayload {
  readonly settings: ReadingSettings;
  readonly bytes: Uint8Array;
  readonly isMessages: boolean;
  readonly lineEndCount: number;
  readonly sections: readonly Section[];
}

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
  /** Doubts about the input. A run shows each distinct one once. */
  readonly warnings: readonly string[];
}
