/** A sequence that can be started before its turn. */
export interface Lane<Item> {
  /** Roughly the memory that starting it takes. */
  readonly sizeBytes: number;
  start(): AsyncGenerator<Item>;
}

const MAX_LANES = 16;
const MAX_AHEAD_BYTES = 4 * 1024 * 1024;

/**
 * The items of all lanes, in order. The next item is fetched while the caller works on this one,
 * and small lanes are started early. What was fetched and is not wanted goes to `discard`.
 */
export async function* readAhead<Item>(
  lanes: readonly Lane<Item>[],
  discard: (item: Item) => void,
): AsyncGenerator<Item> {
  const running: RunningLane<Item>[] = [];
  let runningBytes = 0;
  let startedCount = 0;
  const mayStart = (lane?: Lane<Item>): lane is Lane<Item> =>
    lane !== undefined &&
    (running.length === 0 ||
      (running.length < MAX_LANES && runningBytes + lane.sizeBytes <= MAX_AHEAD_BYTES));

  try {
    while (startedCount < lanes.length || running.length > 0) {
      for (let lane = lanes[startedCount]; mayStart(lane); lane = lanes[++startedCount]) {
        const items = lane.start();
        running.push({ sizeBytes: lane.sizeBytes, items, next: fetchNext(items) });
        runningBytes += lane.sizeBytes;
      }
      const first = running[0]!;
      const { done, value } = await first.next;
      if (done) {
        runningBytes -= running.shift()!.sizeBytes;
      } else {
        first.next = fetchNext(first.items);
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

interface RunningLane<Item> {
  readonly sizeBytes: number;
  readonly items: AsyncGenerator<Item>;
  next: Promise<IteratorResult<Item>>;
}

/** A failure is heard when its turn comes, and is not an unhandled one until then. */
function fetchNext<Item>(items: AsyncGenerator<Item>): Promise<IteratorResult<Item>> {
  const next = items.next();
  next.catch(() => {});
  return next;
}
