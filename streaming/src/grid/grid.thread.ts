export { ingest } from "./ingest-task.js";
export { mergeWindow } from "./merge-task.js";
export { replay } from "./replay-task.js";
