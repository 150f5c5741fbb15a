export { ingest } from "./ingest/ingest-task.js";
export { replay } from "./log/replay-task.js";
export { mergeGroup } from "./windows/merge-task.js";
