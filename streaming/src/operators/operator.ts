import type { InputStatus } from "../sources/source.js";

/** How a stream is cut into batches. A batch is known by its end, and covers `[end - span, end)`. */
export interface Batching {
  /** From one batch to the next. */
  readonly intervalMs: number;
  /** The interval, or after a window, the window's length. */
  readonly spanMs: number;
  readonly isEventTime: boolean;
  /** How many files an output makes of a batch. */
  readonly partitions: number;
}

/** `[startMs, endMs)`, in epoch milliseconds. */
export interface BatchTime {
  readonly startMs: number;
  readonly endMs: number;
}

export interface Batch<Item> extends BatchTime {
  readonly items: readonly Item[];
}

/**
 * Some of a batch's items. A batch exists once it has a slice, even an empty one. Slices of
 * several batches may be interleaved. Every consumer is given the same `items`, so none changes it.
 */
export interface Slice<Item> {
  readonly endMs: number;
  readonly items: readonly Item[];
  /** The directory, connection or partition they came from, until an operator mixes them. */
  readonly input?: string;
  /** Its batch is already complete, so it is only for the windows that are still open. */
  readonly isLate?: boolean;
}

export interface Progress {
  /** Only late slices will come for a batch that ends at or before this. It never goes back. */
  readonly completeMs: number;
  /** Nothing follows, so whatever is held must come out now. */
  readonly isLast?: boolean;
  /** The inputs upstream. Given only when they have just been scanned. */
  readonly inputs?: readonly InputStatus[];
}

export type Message<Item> = Slice<Item> | Progress;

/** An operator at work in one run. What it yields is handled downstream before it is resumed. */
export interface Step<In, Out> {
  add(slice: Slice<In>): Iterable<Message<Out>>;
  /** Takes the late slices, which `add` never sees. Without it, they go no further. */
  addLate?(slice: Slice<In>): Iterable<Message<Out>>;
  /** Ends by yielding progress. Without it, progress is passed on as it is. */
  advance?(progress: Progress): Iterable<Message<Out>>;
  /** What a checkpoint keeps, as data that `structuredClone` accepts. It is copied at once. */
  save?(): unknown;
}

export interface StepContext {
  /** Of the stream that the step reads. */
  readonly batching: Batching;
  /** The run reads what is there and ends. */
  readonly once: boolean;
  /** What `save` gave at the checkpoint from which this run resumes. */
  readonly saved: unknown;
  /** Counts and reports an item that cannot be used. */
  reject(item: unknown, reason: string): void;
  /** Counts and reports an item whose batch is already complete. */
  late(item: unknown): void;
}

/** One way to make a stream from another. `stream.pipe` applies it. */
export interface Operator<In, Out> {
  /**
   * Says what its steps `save`, with every setting that this depends on: a checkpoint is refused
   * if it changes. Without it, nothing is saved.
   */
  readonly stateName?: string;
  /** @internal */
  readonly definition?: string;
  /** What it changes of its input's batching. It throws if it cannot work on that input. */
  rebatch?(batching: Batching): Partial<Batching>;
  start(context: StepContext): Step<In, Out>;
}

/** Few enough that a slice's objects are collected in the young generation, which is cheap. */
export const SLICE_ITEMS = 2048;

export function isSlice<Item>(message: Message<Item>): message is Slice<Item> {
  return "items" in message;
}

export function batchTime({ spanMs }: Batching, endMs: number): BatchTime {
  return { startMs: endMs - spanMs, endMs };
}

/** At least one slice, so that an empty batch still exists. */
export function* inSlices<Item>(items: readonly Item[], size = SLICE_ITEMS): Iterable<Item[]> {
  for (let at = 0; at === 0 || at < items.length; at += size) yield items.slice(at, at + size);
}
