export type { Aggregator } from "@windrow/core/aggregator";
