import type { ColumnBatch } from "@windrow/core/columns";
import type { Layout } from "./layout.js";
import type { Rules } from "./rules.js";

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
  readonly rules: Rules;
  readonly bytes: Uint8Array;
  readonly isMessages: boolean;
  readonly lineEndCount: number;
  readonly sections: readonly Section[];
}

export interface TablePayload {
  readonly rules: Rules;
  readonly layout: Layout;
  readonly table: ColumnBatch;
}

/** All that a worker thread needs to parse some records. It survives `postMessage`. */
export type ReadingsPayload = TextPayload | TablePayload;
