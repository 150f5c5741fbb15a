// The functions that begin a stream.
import { type Duration, parsePositiveDuration } from "@windrow/core/time";
import type { ReadingOptions } from "@windrow/formats/readings";
import type { SourceOptions } from "../../sources/open-source.js";
import type { EventTimeOptions } from "../primitives/event-time.js";
import { named } from "../state-definitions.js";
import { Stream } from "../stream.js";
import type { Input } from "./input.js";
import { itemInput } from "./item-input.js";
import { jsonInput, lineInput } from "./line-inputs.js";
import { type Reading, readingInput } from "./reading-input.js";

const ownTime = named(({ time }: Reading) => time, "the reading's time");

export interface BatchOptions {
  /** The time from one batch to the next. 1 second by default. */
  readonly batch?: Duration;
}

export type ReadOptions = BatchOptions & SourceOptions;

/** The lines of a file, folder, glob, `-`, socket, HTTP feed or Kafka topic, by arrival time. */
export function readLines(source: string, options: ReadOptions = {}): Stream<string> {
  return streamOf(lineInput(source, options), options);
}

/** JSON Lines. A line that is no JSON object is rejected. `Item` is taken on trust. */
export function readJson<Item extends object = Record<string, unknown>>(
  source: string,
  options: ReadOptions = {},
): Stream<Item> {
  return streamOf(jsonInput<Item>(source, options), options);
}

/** Sensor readings in any form that `windrow stream` reads, by their own time. */
export function readReadings(
  source: string,
  options: ReadOptions & ReadingOptions & EventTimeOptions = {},
): Stream<Reading> {
  const readings = streamOf(readingInput(source, options), options);
  return options.time === "arrival" ? readings : readings.withEventTime(ownTime, options);
}

/** Bounded data as one batch. An iterator, unlike an array, serves one run only. */
export function fromItems<Item>(
  items: Iterable<Item> | AsyncIterable<Item>,
  options: BatchOptions = {},
): Stream<Item> {
  return streamOf(
    itemInput(() => items),
    options,
  );
}

export function streamOf<Item>(feed: Input<Item>, { batch = "1s" }: BatchOptions): Stream<Item> {
  const intervalMs = parsePositiveDuration(batch, "batch");
  const batching = { intervalMs, spanMs: intervalMs, isEventTime: false, partitions: 1 };
  return new Stream({ feed, batching });
}
