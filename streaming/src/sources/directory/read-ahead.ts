import { handledLater } from "@windrow/core/pool";

/** A sequence that can be started before its turn. */
export interface Sequence<Item> {
  /** Roughly the memory that starting it takes. */
  readonly sizeBytes: number;
  start(): AsyncGenerator<Item>;
}

const MAX_SEQUENCES = 16;
const MAX_AHEAD_BYTES = 4 * 1024 * 1024;

/**
 * The items of all sequences, in order. The next item is fetched while the caller works on this one,
 * and small sequences are started early. What was fetched and is not wanted goes to `discard`.
 */
export async function* readAhead<Item>(
  sequences: readonly Sequence<Item>[],
  discard: (item: Item) => void,
): AsyncGenerator<Item> {
  const running: StartedSequence<Item>[] = [];
  let runningBytes = 0;
  let startedCount = 0;
  const mayStart = (sequence?: Sequence<Item>) =>
    sequence !== undefined &&
    (running.length === 0 ||
      (running.length < MAX_SEQUENCES && runningBytes + sequence.sizeBytes <= MAX_AHEAD_BYTES));

  try {
    while (startedCount < sequences.length || running.length > 0) {
      while (mayStart(sequences[startedCount])) {
        const sequence = sequences[startedCount++]!;
        const items = sequence.start();
        running.push({ sizeBytes: sequence.sizeBytes, items, next: handledLater(items.next()) });
        runningBytes += sequence.sizeBytes;
      }
      const first = running[0]!;
      const { done, value } = await first.next;
      if (done) {
        runningBytes -= running.shift()!.sizeBytes;
      } else {
        first.next = handledLater(first.items.next());
        yield value;
      }
    }
  } finally {
    for (const { items, next } of running) {
      const fetched = await next.catch(() => undefined);
      if (fetched && !fetched.done) discard(fetched.value);
      await items.return(undefined);
    }
  }
}

interface StartedSequence<Item> {
  readonly sizeBytes: number;
  readonly items: AsyncGenerator<Item>;
  next: Promise<IteratorResult<Item>>;
}
