// The shuffle sees only bytes. A key is its canonical JSON and, in a step that sorts its values, a
// tab and the value's place in the order. Pairs are sorted by all of that, and grouped by the JSON.
// Pairs of one key travel together, as the key and a span of values laid end to end.
import type { ByteSpan } from "@windrow/core/columns";

export const TAB = 0x09;

/** Walks encoded pairs in order of key. Its spans hold until it next advances. */
export interface PairCursor {
  readonly key: ByteSpan;
  /** One value or more. The same key may come again with further values. */
  readonly values: ByteSpan;
  /** Moves to the next span, or at first to the first. False at the end. */
  advance(): boolean;
}

/** Takes runs of encoded pairs, each run in order of key. */
export interface PairWriter {
  /** Keeps neither span. */
  write(key: ByteSpan, values: ByteSpan): void;
  endRun(): void;
}

export function copyPairs(from: PairCursor, to: PairWriter): void {
  while (from.advance()) to.write(from.key, from.values);
}
