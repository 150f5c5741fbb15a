export { inflate } from "./gzip.js";
export { type ByteRange, damaged, fileInMemory, type InputFile, readBytes } from "./input-file.js";
