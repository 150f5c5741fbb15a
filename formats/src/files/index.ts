export { type FileKind, fileKindOf, SIGNATURE_BYTES } from "./file-kind.js";
export { decompressed, inflate } from "./gzip.js";
export { type ByteRange, damaged, fileInMemory, type InputFile, readBytes } from "./input-file.js";
