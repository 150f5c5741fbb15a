// What the built-in inputs, operators and outputs keep in a checkpoint. These types are a stored
// format, apart from the classes that use them. To change one, raise the version, keep the old
// type, and convert from it here.
import type { Schema } from "@windrow/formats/encoding";
import type { StoredClocksV1 } from "../../event-time/max-event-times.js";

export const CHECKPOINT_VERSION = 2;

export interface StoredInput {
  readonly completeMs: number;
  readonly scanEndMs?: number;
}

export interface StoredEventTime {
  readonly completeMs: number;
  readonly clocks: StoredClocksV1;
}

export interface StoredWindow {
  readonly waiting: readonly number[];
  readonly lastEnteredMs: number;
  readonly nextStartMs: number;
  /** `StoredItemPanes` or `StoredKeyedPanes`. */
  readonly panes: unknown;
}

/** By the start of the pane. */
export interface StoredItemPanes<Item> {
  readonly waiting: Map<number, Item[]>;
  readonly entered: Map<number, Item[]>;
}

/** A column of states is a `Float64Array` for an aggregator with a width, and otherwise an array. */
export interface StoredKeyedPane {
  readonly startMs: number;
  readonly length: number;
  readonly slots: Int32Array;
  readonly states: unknown;
}

export interface StoredKeyedPanes<Key> {
  /** By slot. One that no pane lists is free. */
  readonly keys: readonly Key[];
  /** The slots of the window's keys, in the order of its results. */
  readonly order: readonly number[];
  readonly waiting: Map<number, StoredKeyedPane>;
  readonly frontPanes: readonly StoredKeyedPane[];
  readonly backPanes: readonly StoredKeyedPane[];
  readonly front: unknown;
  readonly back: unknown;
}

export type StoredKeyStates<Key, State> = readonly (readonly [Key, State, seenMs: number])[];

export interface StoredFolder {
  readonly hasParts: boolean;
  readonly staged: readonly { readonly stagedPath: string; readonly path: string }[];
}

export interface StoredPartFiles {
  readonly batches: readonly {
    readonly endMs: number;
    readonly itemCount: number;
    readonly fileCount: number;
    /** By partition: the bytes of a text file in pieces, or a `StoredParquetDraft`. */
    readonly drafts: readonly unknown[];
  }[];
  readonly output: StoredFolder;
}

export interface StoredParquetDraft {
  readonly schema: Schema | undefined;
  readonly groups: readonly {
    readonly rowCount: number;
    readonly bytes: Uint8Array<ArrayBuffer>;
    readonly metadata?: readonly StoredColumnChunk[];
  }[];
  readonly cells: (Float64Array | (string | null)[])[];
  readonly length: number;
}

export interface StoredColumnChunk {
  readonly byteLength: number;
  /** Absent from older checkpoints, whose chunks are not compressed. */
  readonly uncompressedBytes?: number;
  readonly codec?: number;
  readonly encoding?: number;
  readonly dictionaryBytes: number;
  readonly nullCount: number;
  readonly bounds: readonly [number, number] | readonly [string, string] | undefined;
}

// Version 1 held its key indexes whole.

interface KeyIndexV1<Key> {
  readonly index: { readonly keys: readonly Key[] };
}

export function loadKeyedPanes<Key>(saved: unknown): StoredKeyedPanes<Key> | undefined {
  type V1 = StoredKeyedPanes<Key> & KeyIndexV1<Key> & { inWindow: { slots: number[] } };
  const stored = saved as V1 | undefined;
  if (!stored?.index) return stored;
  return { ...stored, keys: stored.index.keys, order: stored.inWindow.slots };
}

export function loadKeyStates<Key, State>(saved: unknown = []): StoredKeyStates<Key, State> {
  if (Array.isArray(saved)) return saved;
  type V1 = KeyIndexV1<Key> & { entries: Map<number, { state: State; seenMs: number }> };
  const { index, entries } = saved as V1;
  const { keys } = index;
  return Array.from(entries, ([slot, { state, seenMs }]) => [keys[slot] as Key, state, seenMs]);
}
