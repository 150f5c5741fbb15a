/**
 * Yields `work(item)` for each item, in order, with at most `depth` of them begun and not yet
 * taken. A result is yielded as soon as it is ready, even while `items` is waiting for more.
 */
export async function* mapAhead<Item, Result>(
  items: Iterable<Item> | AsyncIterable<Item>,
  depth: number,
  work: (item: Item) => Promise<Result>,
): AsyncGenerator<Result> {
  const iterator = (async function* () {
    yield* items;
  })();
  let isStopped = false;
  // An async generator queues calls to next(), so items keep their order.
  const begin = () =>
    handledLater(
      iterator.next().then(async (next) => {
        return next.done || isStopped ? undefined : { result: await work(next.value) };
      }),
    );
  const begun = Array.from({ length: depth }, begin);
  try {
    for (let next = await begun.shift(); next; next = await begun.shift()) {
      begun.push(begin());
      yield next.result;
    }
  } finally {
    isStopped = true;
    handledLater(iterator.return());
  }
}

/** Does `work` for every item, `limit` at a time. A failure is thrown once all begun have ended. */
export async function forEachAtOnce<Item>(
  items: readonly Item[],
  limit: number,
  work: (item: Item) => Promise<unknown>,
): Promise<void> {
  const failures: unknown[] = [];
  const queue = items.values();
  const workers = Array.from({ length: Math.min(limit, items.length) }, async () => {
    for (const item of queue) {
      if (failures.length > 0) return;
      await work(item).catch((error) => failures.push(error));
    }
  });
  await Promise.all(workers);
  if (failures.length > 0) throw failures[0];
}

/** Keeps a promise that is awaited later, or never, from counting as an unhandled rejection. */
export function handledLater<Result>(promise: Promise<Result>): Promise<Result> {
  promise.catch(() => {});
  return promise;
}

/** Every item, once the last has come. */
export async function collect<Item>(items: AsyncIterable<Item>): Promise<Item[]> {
  const all: Item[] = [];
  for await (const item of items) all.push(item);
  return all;
}
