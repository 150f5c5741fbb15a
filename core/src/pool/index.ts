export { BufferPool } from "./buffer-pool.js";
export { inlinePool } from "./inline-pool.js";
export { collect, forEachAtOnce, handledLater, mapAhead } from "./map-ahead.js";
export { transferring } from "./messages.js";
export { sharedPool } from "./shared-pool.js";
export { parseWorkers, type TaskPool, type Tasks } from "./task-pool.js";
export { ThreadPool, WorkerCrash } from "./thread-pool.js";
