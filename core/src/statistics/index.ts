export type { Aggregator } from "./aggregator.js";
export { extremesOf, momentsOf } from "./column-states.js";
export { decimalMean } from "./decimal-mean.js";
export { summarize } from "./summarize-column.js";
export { variability } from "./variability.js";
