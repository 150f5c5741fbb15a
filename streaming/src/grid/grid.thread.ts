export { ingest } from "./ingest-task.js";
export { mergeGroup } from "./merge-task.js";
export { replay } from "./replay-task.js";
