export { findParts, toPart } from "./find-parts.js";
export { type Part, splitPart } from "./part.js";
export { readColumns, readPart, readRecordBatches, readRecords } from "./read-part.js";
