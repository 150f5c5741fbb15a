export type { Aggregator } from "./aggregator.js";
export { count } from "./count.js";
export { max } from "./extent.js";
export { type ColumnAggregator, SlotStates } from "./slot-states.js";
export { mean } from "./sum.js";
export { parseSummary, SUMMARIES, SUMMARY_AGGREGATORS, type Summary } from "./summaries.js";
export {
  type ColumnSummary,
  emptySummary,
  mergeSummaries,
  summarizeColumn,
} from "./summarize-column.js";
