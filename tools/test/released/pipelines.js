// The pipelines whose checkpoints are in `fixtures/released/checkpoints`, with what they must give.
// The fixtures are never regenerated, so a pipeline and the events that it has read must not change.

export const START_MS = Date.parse("2017-05-08T22:20:00Z");
export const at = (second) => START_MS + second * 1000;

/** The keys of each second's events. Some leave the window before the stop, and some come back. */
const KEYS_BEFORE = ["abc", "abd", "abe", "aab", "ab", "abf", "bg", "abb", "ab", "aab", "abc"];
const KEYS_AFTER = ["abd", "hb", "aab", "b", "b", "bfg", "ab", "ae"];

const eventsOf = (keysBySecond, firstSecond) =>
  keysBySecond.flatMap((keys, second) =>
    [...keys].map((key, index) => ({
      time: at(firstSecond + second) + index * 100,
      key,
      value: 1 + (((firstSecond + second) * 379 + index * 1013) % 3580) / 10,
    })),
  );

export const BEFORE = eventsOf(KEYS_BEFORE, 0);
/** With a lateness of 2 s, the batches and windows that end by this time came out of the release. */
export const WATERMARK_MS = at(8);
export const LATE = { time: at(6), key: "a", value: 77.7 };
export const AFTER = [
  LATE,
  { time: at(8) + 500, key: "a", value: 0.5 },
  { time: at(9) + 500, key: "b", value: 355.5 },
  ...eventsOf(KEYS_AFTER, KEYS_BEFORE.length),
];

export const inEventTime = ({ fromItems }, events) =>
  fromItems(events).withEventTime(({ time }) => time, { lateness: "2s" });

const toPair = ({ key, value }) => [key, value];
const toValue = ({ value }) => value;
const total = (values) => values.reduce((a, b) => a + b, 0);
const mean = (values) => total(values) / values.length;
const squares = (values) => total(values.map((value) => (value - mean(values)) ** 2));
const stddev = (values) => Math.sqrt(squares(values) / values.length);
const range = (values) => Math.max(...values) - Math.min(...values);
const descending = (values) => values.toSorted((a, b) => b - a);

function byKey(events, resultOf) {
  const keys = [...new Set(events.map(({ key }) => key))];
  const valuesOf = (key) => events.filter((event) => event.key === key).map(toValue);
  return keys.map((key) => [key, resultOf(valuesOf(key))]);
}

function circularMean(values) {
  const sumOf = (part) => total(values.map((degrees) => part((degrees * Math.PI) / 180)));
  return ((Math.atan2(sumOf(Math.sin), sumOf(Math.cos)) * 180) / Math.PI + 360) % 360;
}

function circularRange(values) {
  const arcFrom = (start) => Math.max(...values.map((value) => (value - start + 360) % 360));
  return Math.min(...values.map(arcFrom));
}

/** The result of each built-in aggregator, from a plain list of values. */
export const STATISTICS = {
  count: (values) => values.length,
  sum: total,
  mean,
  min: (values) => Math.min(...values),
  max: (values) => Math.max(...values),
  range,
  extent: (values) => ({
    count: values.length,
    min: Math.min(...values),
    max: Math.max(...values),
    range: range(values),
  }),
  stddev,
  sampleStddev: (values) => Math.sqrt(squares(values) / (values.length - 1)),
  turbulenceIntensity: (values) => stddev(values) / mean(values),
  circularMean,
  circularRange,
};

const meanSquare = {
  width: 2,
  start: () => [0, 0],
  add: ([count, sum], value) => [count + 1, sum + value ** 2],
  merge: (state, other) => [state[0] + other[0], state[1] + other[1]],
  result: ([count, sum]) => sum / count,
};

const distinctTens = {
  start: () => ({ tens: new Set() }),
  add: ({ tens }, value) => ({ tens: new Set([...tens, Math.floor(value / 10)]) }),
  merge: (state, other) => ({ tens: new Set([...state.tens, ...other.tens]) }),
  result: ({ tens }) => tens.size,
};

/** With keys and without, since the two store an aggregator's state in different ways. */
const aggregated = (aggregatorOf, statistic) => ({
  seconds: 5,
  build(events, api) {
    const keyed = events.map(toPair).aggregateByKeyAndWindow(aggregatorOf(api), "5s");
    const whole = events.map(toValue).aggregateByWindow(aggregatorOf(api), "5s");
    return keyed.union(whole.map((result) => ["all", result]));
  },
  expected: (events) => [...byKey(events, statistic), ["all", statistic(events.map(toValue))]],
});

/** Keys other than text are found by a hash, which the release stored too. */
const keyedBy = (keyOf) => ({
  seconds: 5,
  build: (events) =>
    events.map(({ key, value }) => [keyOf(key), value]).reduceByKeyAndWindow(add, "5s"),
  expected: (events) => byKey(events, total).map(([key, sum]) => [keyOf(key), sum]),
});

const add = (a, b) => a + b;
const isHigh = ({ value }) => value > 150;
const isLow = (event) => !isHigh(event);

/** Each key's sum since it last went `seconds` without a value. */
function runningSums(history, endMs, seconds) {
  const sums = new Map();
  const isAlive = (entry, second) => entry && second - entry.second <= seconds;
  for (const { time, key, value } of history.toSorted((a, b) => a.time - b.time)) {
    const [entry, second] = [sums.get(key), Math.floor(time / 1000)];
    sums.set(key, { second, sum: value + (isAlive(entry, second) ? entry.sum : 0) });
  }
  const alive = [...sums].filter(([, entry]) => isAlive(entry, endMs / 1000));
  return alive.map(([key, { sum }]) => [key, sum]);
}

const addValues = (values, sum = 0) => sum + total(values);

const numbered = {
  stateName: "a running number",
  start({ saved }) {
    let count = saved?.count ?? 0;
    return {
      add: (slice) => [{ ...slice, items: slice.items.map(() => ++count) }],
      save: () => ({ count }),
    };
  },
};

/**
 * `build` gives a stream. `expected` gives one of its batches from the events in the last `seconds`
 * (1 by default), and from the `history` of all events so far that were not late.
 */
export const PIPELINES = {
  "event-time": { build: (events) => events, expected: (events) => events },
  window: { seconds: 5, build: (events) => events.window("5s"), expected: (events) => events },
  "count-by-window": {
    seconds: 4,
    slideSeconds: 2,
    build: (events) => events.countByWindow("4s", "2s"),
    expected: (events) => [events.length],
  },
  "reduce-by-window": {
    seconds: 5,
    build: (events) => events.map(toValue).reduceByWindow(add, "5s"),
    expected: (events) => [total(events.map(toValue))],
  },
  "text-keys": keyedBy((key) => key),
  "number-keys": keyedBy((key) => key.charCodeAt(0) / 2),
  "composite-keys": keyedBy((key) => [key, { code: key.charCodeAt(0) / 2 }, new Date(START_MS)]),
  count: { build: (events) => events.count(), expected: (events) => [events.length] },
  reduce: {
    build: (events) => events.map(toValue).reduce(add),
    expected: (events) => [total(events.map(toValue))],
  },
  "count-by-value": {
    build: (events) => events.map(({ key }) => key).countByValue(),
    expected: (events) => byKey(events, (values) => values.length),
  },
  "reduce-by-key": {
    build: (events) => events.map(toPair).reduceByKey(add),
    expected: (events) => byKey(events, total),
  },
  "group-by-key": {
    build: (events) => events.map(toPair).groupByKey().mapValues(descending),
    expected: (events) => byKey(events, descending),
  },
  "sort-by": {
    isOrdered: true,
    build: (events) => events.map(toValue).sortBy((value) => -value),
    expected: (events) => descending(events.map(toValue)),
  },
  top: {
    isOrdered: true,
    build: (events) => events.top(2, toValue).map(toValue),
    expected: (events) => descending(events.map(toValue)).slice(0, 2),
  },
  join: {
    build: (events) => events.filter(isHigh).map(toPair).join(events.filter(isLow).map(toPair)),
    expected: (events) =>
      events.filter(isHigh).flatMap((high) => {
        const lows = events.filter((event) => isLow(event) && event.key === high.key);
        return lows.map((low) => [high.key, [high.value, low.value]]);
      }),
  },
  "update-state": {
    build: (events) => events.map(toPair).updateStateByKey(addValues),
    expected: (_events, history) => byKey(history, total),
  },
  "update-state-with-expiry": {
    build: (events) => events.map(toPair).updateStateByKey(addValues, { expireAfter: "3s" }),
    expected: (_events, history, endMs) => runningSums(history, endMs, 3),
  },
  "own-operator": {
    build: (events) => events.transform((items) => items).pipe(numbered),
    expected: (events, history) => events.map((_event, back) => history.length - back),
  },
  "own-aggregator-with-width": aggregated(
    () => meanSquare,
    (values) => mean(values.map((value) => value ** 2)),
  ),
  "own-aggregator-without-width": aggregated(
    () => distinctTens,
    (values) => new Set(values.map((value) => Math.floor(value / 10))).size,
  ),
  ...Object.fromEntries(
    Object.entries(STATISTICS).map(([name, statistic]) => [
      `aggregator-${name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`,
      aggregated(({ aggregators }) => aggregators[name], statistic),
    ]),
  ),
};

const PARQUET_COLUMNS = { time: "timestamp", key: "text", value: "double", tenths: "integer" };
export const withTenths = (event) => ({ ...event, tenths: Math.round(event.value * 10) });
export const toText = ({ time, key, value }) => `${time} ${key} ${value}`;

/** Each writes to the folder `out`, with one file for every 4 s unless it is repartitioned. */
export const OUTPUTS = {
  "save-as-text": (events) => events.map(toText).repartition(2).saveAsText("out"),
  "save-as-json": (events) => events.saveAsJson("out"),
  "save-as-parquet": (events) =>
    events.map(withTenths).saveAsParquet("out", { columns: PARQUET_COLUMNS }),
  "save-as-inferred-parquet": (events) => events.saveAsParquet("out"),
};

export const inLongBatches = ({ fromItems }, events) =>
  fromItems(events).withEventTime(({ time }) => time, { batch: "4s", lateness: "2s" });

/** Enough rows in an open batch that the checkpoint holds an encoded row group. Nulls are small. */
export const ROW_GROUP = {
  readCount: 65_536,
  rows: Array.from({ length: 65_540 }, (_, row) => ({ name: row % 4096 < 2 ? `${row}` : null })),
  build: ({ fromItems }, rows) =>
    fromItems(rows)
      .withEventTime(() => START_MS)
      .saveAsParquet("out", { columns: { name: "text" } }),
};

/** The first event is in an open window that the second is too late for. */
export const GAP = [{ time: at(0) }, { time: at(6) }];

export const printed = (events) => events.map(toText).print(2);

/** Three sources of files, in windows of arrival time. `first` was read, and `rest` is appended. */
export const FILE_FEEDS = {
  files: {
    "words.txt": { first: "calm\nbreeze\n", rest: "gale\n" },
    "gusts.jsonl": { first: '{"gust":7}\n', rest: '{"gust":9}\n' },
    "wind.csv": { first: "speed;time\n1,5;2017-05-08 22:20\n", rest: "2,5;2017-05-08 22:21\n" },
  },
  build({ readLines, readJson, readReadings }) {
    const gusts = readJson("gusts.jsonl").map(({ gust }) => gust);
    const speeds = readReadings("wind.csv", { batch: "1m" }).map(toValue);
    return [readLines("words.txt").union(gusts).window("3s"), speeds.window("2m")];
  },
};

/** Stopped by its signal in the middle of a scan, in arrival time and in event time. */
export const MID_SCAN = {
  build({ fromItems }, events) {
    const items = fromItems(events);
    return [items.count(), items.withEventTime(({ time }) => time, { lateness: "2s" }).count()];
  },
};
