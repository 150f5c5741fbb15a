export {
  type FileSet,
  type FoundFile,
  isDocument,
  isTemporaryName,
  openFileSet,
} from "./file-set.js";
export { locate, MissingFile, publishFile, readWhole } from "./files.js";
export { LocalStore } from "./local/local-store.js";
export { openFile } from "./open-file.js";
export { openStore, schemeOf } from "./open-store.js";
export type { Contents, Store } from "./store.js";
