export { CommitLog, Fenced } from "./commit-log.js";
export type { StagedFile } from "./commit-record.js";
export { finishCommit } from "./finish-commit.js";
export { lockWriter, type WriterLock } from "./writer-lock.js";
