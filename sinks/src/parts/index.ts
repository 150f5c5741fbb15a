export { findParts } from "./find-parts.js";
export { type Part, splitPart } from "./part.js";
export { readColumns, readRecordBatches, readRecords } from "./read-part.js";
