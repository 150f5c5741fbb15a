import * as aggregators from "@windrow/core/aggregators";
import { UsageError } from "@windrow/core/errors";
import {
  type Duration,
  type Instant,
  parsePositiveDuration,
  parseWindowing,
  type Windowing,
} from "@windrow/core/time";
import {
  checkAggregator,
  checkCount,
  checkFunction,
  checkOptions,
  checkPair,
} from "./argument-checks.js";
import { replayOf } from "./cache.js";
import {
  listing,
  matches,
  merging,
  previewing,
  type Reducer,
  reducing,
  type Side,
} from "./folds.js";
import type { Fold } from "./keyed/state-columns.js";
import type { Batch, BatchTime, Operator } from "./operator.js";
import { callback, printPreview } from "./outputs/callbacks.js";
import { type KafkaOutputOptions, kafkaTopic } from "./outputs/kafka-topic.js";
import { type ParquetColumns, parquetFiles } from "./outputs/parquet-files.js";
import { partFiles, type SaveOptions } from "./outputs/part-files.js";
import type { Destination } from "./outputs/sink.js";
import { lineFiles, toJson, toText } from "./outputs/text-files.js";
import { toAsyncIterator } from "./outputs/to-async-iterator.js";
import { type Plan, planOperator } from "./plan.js";
import { type EventTimeOptions, eventTime } from "./primitives/event-time.js";
import { wholeBatches, windowItems } from "./primitives/item-panes.js";
import { foldByKey, type Pair } from "./primitives/keyed-panes.js";
import { mapSlices, passOn } from "./primitives/map-slices.js";
import { EACH_BATCH } from "./primitives/sliding.js";
import { type Update, updateState } from "./primitives/update-state.js";
import { highest, sorting } from "./ranking.js";
import type { RunOptions } from "./run/options.js";
import { Output } from "./run/run.js";
import { sampleOf } from "./sample.js";
import { named } from "./state-definitions.js";

const itself = named((item: unknown) => item, "itself");

/** Anything at all. As a bound, it makes TypeScript read `[word, 1]` as a pair, not as an array. */
type Anything = readonly [Anything, ...Anything[]] | NonNullable<unknown> | null | undefined;

type Pairs<Key, Value> = Stream<Pair<Key, Value>>;

/** The options of a run that reads what is there and ends. */
type BoundedOptions = Omit<RunOptions, "once" | "checkpoint" | "drain">;

/**
 * A series of batches of items. A stream is a description: its methods make new streams, and
 * nothing is read until an output is run. The functions it is given must not change their items.
 */
export class Stream<out Item> {
  /** @internal */
  constructor(private readonly plan: Plan) {}

  pipe<Out>(operator: Operator<Item, Out>): Stream<Out> {
    return new Stream(planOperator([this.plan], operator));
  }

  // Item by item

  map<Out extends Anything>(change: (item: Item, batch: BatchTime) => Out): Stream<Out> {
    return this.pipe(mapSlices((items, batch) => items.map((item) => change(item, batch))));
  }

  flatMap<Out extends Anything>(
    expand: (item: Item, batch: BatchTime) => Iterable<Out>,
  ): Stream<Out> {
    checkFunction(expand, "flatMap");
    return this.pipe(
      mapSlices((items, batch) => {
        const all: Out[] = [];
        for (const item of items) for (const out of expand(item, batch)) all.push(out);
        return all;
      }),
    );
  }

  filter<Kept extends Item>(keep: (item: Item) => item is Kept): Stream<Kept>;
  filter(keep: (item: Item) => unknown): Stream<Item>;
  filter(keep: (item: Item) => unknown): Stream<Item> {
    checkFunction(keep, "filter");
    return this.pipe(mapSlices((items) => items.filter((item) => keep(item))));
  }

  /** The items of all the streams, whose batches must end at the same times. */
  union<Other>(...others: Stream<Other>[]): Stream<Item | Other> {
    const plans = [this.plan, ...others.map(({ plan }) => plan)];
    return new Stream(planOperator(plans, passOn()));
  }

  /** Batches items by their own time from here on. A batch is complete once the watermark passes. */
  withEventTime(timeOf: (item: Item) => Instant, options: EventTimeOptions = {}): Stream<Item> {
    checkFunction(timeOf, "withEventTime");
    checkOptions(options, "withEventTime", 'lateness: "10s"');
    return this.pipe(eventTime(timeOf, this.plan.batching.intervalMs, options));
  }

  /** Makes file outputs spread each batch evenly over `count` files. */
  repartition(count: number): Stream<Item> {
    const partitions = checkCount(count, "repartition", 1);
    return this.pipe({ ...passOn<Item>(), rebatch: () => ({ partitions }) });
  }

  // Batch by batch

  /** Replaces each whole batch, empty ones too. */
  transform<Out extends Anything>(
    change: (items: Item[], batch: BatchTime) => Iterable<Out>,
  ): Stream<Out> {
    checkFunction(change, "transform");
    const batches = this.pipe(wholeBatches<Item>());
    return batches.pipe(mapSlices((items, batch) => [...change([...items], batch)]));
  }

  aggregate<State, Result>(aggregator: Fold<Item, State, Result>): Stream<Result> {
    return this.fold(aggregator, EACH_BATCH);
  }

  /** 0 for an empty batch. */
  count(): Stream<number> {
    return this.aggregate(aggregators.count);
  }

  /** Nothing for an empty batch. `reduce` must be associative and commutative. */
  reduce(reduce: Reducer<Item>): Stream<Item> {
    return this.aggregate(reducing(reduce)).filter((result) => result !== undefined);
  }

  countByValue(): Stream<[Item, number]> {
    return this.map((item) => [item, 1]).aggregateByKey(aggregators.count);
  }

  /** By a number, text, a date or a tuple of those. Nulls come last. */
  sortBy(rankOf: (item: Item) => unknown, options: { descending?: boolean } = {}): Stream<Item> {
    const { descending = false } = checkOptions(options, "sortBy", "descending: true");
    return this.transform(sorting(rankOf, descending));
  }

  /** The `count` items of the highest rank, highest first. */
  top(count: number, rankOf?: (item: Item) => unknown): Stream<Item> {
    const ranking = this.aggregate(highest<Item>(checkCount(count, "top"), rankOf ?? itself));
    return ranking.flatMap((best) => best.map(({ item }) => item));
  }

  // Pairs of a key and a value. Keys are equal by value, and may be tuples or objects.

  mapValues<Key, Value, Out extends Anything>(
    this: Pairs<Key, Value>,
    change: (value: Value, key: Key) => Out,
  ): Stream<[Key, Out]> {
    return this.map((pair) => {
      const [key, value] = checkPair(pair);
      return [key, change(value, key)];
    });
  }

  aggregateByKey<Key, Value, State, Result>(
    this: Pairs<Key, Value>,
    aggregator: Fold<Value, State, Result>,
  ): Stream<[Key, Result]> {
    return this.pipe(foldByKey(aggregator, EACH_BATCH));
  }

  reduceByKey<Key, Value>(this: Pairs<Key, Value>, reduce: Reducer<Value>): Stream<[Key, Value]> {
    return this.aggregateByKey(reducing(reduce));
  }

  groupByKey<Key, Value>(this: Pairs<Key, Value>): Stream<[Key, Value[]]> {
    return this.aggregateByKey(listing<Value>());
  }

  /** Each two values that have the same key in batches that end together. */
  join<Key, Left, Right>(
    this: Pairs<Key, Left>,
    other: Pairs<Key, Right>,
  ): Stream<[Key, [Left, Right]]> {
    const lefts = this.mapValues((left): Side<Left, Right> => ({ left }));
    const rights = other.mapValues((right): Side<Left, Right> => ({ right }));
    return lefts.union(rights).groupByKey().flatMap(matches);
  }

  /**
   * Every key's state after each batch. `update` is called for each key that has values or a state.
   * A key is forgotten if it gives undefined, or after `expireAfter` without a value.
   */
  updateStateByKey<Key, Value, State>(
    this: Pairs<Key, Value>,
    update: Update<Key, Value, State>,
    options: { expireAfter?: Duration } = {},
  ): Stream<[Key, State]> {
    checkFunction(update, "updateStateByKey");
    const { expireAfter } = checkOptions(options, "updateStateByKey", 'expireAfter: "1h"');
    const expiryMs =
      expireAfter === undefined ? Infinity : parsePositiveDuration(expireAfter, "expireAfter");
    const groups = this.groupByKey().pipe(wholeBatches<[Key, Value[]]>());
    return groups.pipe(updateState(update, expiryMs));
  }

  // Windows. They slide by one batch unless told otherwise, and each is a batch of the new stream.

  window(length: Duration, slide?: Duration): Stream<Item> {
    return this.pipe(windowItems(this.windowing(length, slide)));
  }

  aggregateByWindow<State, Result>(
    aggregator: Fold<Item, State, Result>,
    length: Duration,
    slide?: Duration,
  ): Stream<Result> {
    return this.fold(aggregator, this.windowing(length, slide));
  }

  countByWindow(length: Duration, slide?: Duration): Stream<number> {
    return this.aggregateByWindow(aggregators.count, length, slide);
  }

  reduceByWindow(reduce: Reducer<Item>, length: Duration, slide?: Duration): Stream<Item> {
    const results = this.aggregateByWindow(reducing(reduce), length, slide);
    return results.filter((result) => result !== undefined);
  }

  /** A key is in a window's result only if it has a value in that window. */
  aggregateByKeyAndWindow<Key, Value, State, Result>(
    this: Pairs<Key, Value>,
    aggregator: Fold<Value, State, Result>,
    length: Duration,
    slide?: Duration,
  ): Stream<[Key, Result]> {
    return this.pipe(foldByKey(aggregator, this.windowing(length, slide)));
  }

  reduceByKeyAndWindow<Key, Value>(
    this: Pairs<Key, Value>,
    reduce: Reducer<Value>,
    length: Duration,
    slide?: Duration,
  ): Stream<[Key, Value]> {
    return this.aggregateByKeyAndWindow(reducing(reduce), length, slide);
  }

  // Outputs

  /** The times and the first `limit` items of each batch that has any. */
  print(limit = 10): Output {
    const previews = this.aggregate(previewing<Item>(checkCount(limit, "print")));
    return previews.forEachBatch(({ items: [preview], ...time }) =>
      printPreview({ ...time, items: preview!.items }, preview!.count),
    );
  }

  /** Batches come in order, empty ones too, and the run waits for a promise that `take` returns. */
  forEachBatch(take: (batch: Batch<Item>) => unknown): Output {
    return this.pipe(wholeBatches<Item>()).to(callback(take));
  }

  /** A line for each item: text as it is, and anything else as JSON. */
  saveAsText(folder: string, options: SaveOptions = {}): Output {
    return this.to(partFiles(folder, lineFiles("txt", toText), options));
  }

  saveAsJson(folder: string, options: SaveOptions = {}): Output {
    return this.to(partFiles(folder, lineFiles("json", toJson), options));
  }

  saveAsParquet<Row extends object>(
    this: Stream<Row>,
    folder: string,
    options: SaveOptions & { readonly columns?: ParquetColumns<Row> } = {},
  ): Output {
    return this.to(partFiles(folder, parquetFiles(options.columns), options));
  }

  /** A message for each item, as `saveAsText` writes it, to `kafka://host:port/topic`. */
  sendToKafka(url: string, options: KafkaOutputOptions<Item> = {}): Output {
    return this.to(kafkaTopic(url, options));
  }

  /** Runs the stream for as long as its batches are taken. */
  batches(options?: RunOptions): AsyncGenerator<Batch<Item>> {
    return toAsyncIterator((push) => this.forEachBatch(push).run(options));
  }

  [Symbol.asyncIterator](): AsyncGenerator<Batch<Item>> {
    return this.batches();
  }

  // Bounded data: these read what is there and end.

  async collect(options?: BoundedOptions): Promise<Item[]> {
    const batches: (readonly Item[])[] = [];
    await this.forEachBatch(({ items }) => batches.push(items)).run({ ...options, once: true });
    return batches.flat(1) as Item[];
  }

  /** It stops reading as soon as it has enough. */
  async take(count: number, options?: BoundedOptions): Promise<Item[]> {
    const taken: Item[] = [];
    if (checkCount(count, "take") === 0) return taken;
    for await (const { items } of this.slices(options)) {
      for (const item of items) if (taken.push(item) === count) return taken;
    }
    return taken;
  }

  /** Without replacement. The same seed and input give the same sample. */
  async takeSample(count: number, options?: BoundedOptions & { seed?: number }): Promise<Item[]> {
    return sampleOf(this.slices(options), checkCount(count, "takeSample"), options?.seed);
  }

  /** The same stream, but computed at its first use only and kept in memory. */
  cache(): Stream<Item> {
    return new Stream(replayOf(this.plan.batching, (options) => this.slices(options)));
  }

  private to(destination: Destination<Item>): Output {
    return new Output(this.plan, destination);
  }

  private slices(options?: BoundedOptions): AsyncGenerator<Batch<Item>> {
    return toAsyncIterator((push) => this.to(callback(push)).run({ ...options, once: true }));
  }

  private windowing(length: Duration, slide: Duration = this.plan.batching.intervalMs): Windowing {
    if (typeof length === "function") {
      throw new UsageError("A window needs no inverse function; leave it out.");
    }
    const windowMs = parsePositiveDuration(length, "The window's length");
    return parseWindowing(windowMs, parsePositiveDuration(slide, "The slide"));
  }

  /** A fold by key with one key, whose values are the states of whole slices. */
  private fold<State, Result>(
    fold: Fold<Item, State, Result>,
    windowing: Windowing,
  ): Stream<Result> {
    checkAggregator(fold);
    const add = (state: State, item: Item) => fold.add(state, item);
    return this.pipe(mapSlices((items) => [[null, items.reduce(add, fold.start())] as const]))
      .pipe(foldByKey(merging(fold), windowing))
      .pipe(mapSlices((pairs) => pairs.map(([, state]) => fold.result(state))));
  }
}
