export { CommitLog, Fenced, finishCommit } from "./commit-log.js";
export type { StagedFile } from "./commit-record.js";
export { lockWriter, type WriterLock } from "./writer-lock.js";
