export type { Logger } from "@windrow/core/logger";
export type { Duration } from "@windrow/core/time";
export type { LineParser, ParsedReading, ReadingOptions } from "@windrow/formats/readings";
export * as aggregators from "./operators/aggregators.js";
export {
  type BatchOptions,
  fromItems,
  type ReadOptions,
  readJson,
  readLines,
  readReadings,
} from "./operators/inputs/read.js";
export type { Reading } from "./operators/inputs/reading-input.js";
export type { Fold as Aggregator } from "./operators/keyed/state-columns.js";
export type { Batch, BatchTime, Operator } from "./operators/operator.js";
export type { EventTimeOptions } from "./operators/primitives/event-time.js";
export type { Rejection, RunOptions } from "./operators/run/options.js";
export type { Output } from "./operators/run/run.js";
export { run } from "./operators/run/run.js";
export type { RunSummary } from "./operators/run/run-counters.js";
export type { Stream } from "./operators/stream.js";
export { runOnBatches } from "./operators/testing.js";
export type { SourceOptions } from "./sources/open-source.js";
export { type StreamOptions, type StreamResult, stream } from "./stream.js";
