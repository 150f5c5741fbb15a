// The shuffle sees only bytes. A key is its canonical JSON and, in a step that sorts its values, a
// tab and the value's place in the order. Pairs are sorted by all of that, and grouped by the JSON.
import type { ByteSpan } from "../encoding/bytes.js";

export const TAB = 0x09;

/** Walks encoded pairs in order of key. Its spans hold until it next advances. */
export interface PairCursor {
  readonly key: ByteSpan;
  readonly value: ByteSpan;
  /** True if the key is known to be that of the pair before, which spares comparing them. */
  readonly repeatsKey?: boolean;
  /** Moves to the next pair, or at first to the first. False at the end. */
  advance(): boolean;
}

/** Takes runs of encoded pairs, each run in order of key. */
export interface PairWriter {
  /** Keeps neither span. */
  write(key: ByteSpan, value: ByteSpan, repeatsKey?: boolean): void;
  endRun(): void;
}

export function copyPairs(from: PairCursor, to: PairWriter): void {
  while (from.advance()) to.write(from.key, from.value, from.repeatsKey);
}
