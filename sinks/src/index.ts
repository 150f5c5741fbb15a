export type { Column, ColumnBatch, TextColumn } from "@windrow/core/columns";
export type { TimeRange } from "@windrow/core/time";
export { type FindOptions, findParts } from "./parts/find-parts.js";
export type { Part, PartRecord, ReadOptions } from "./parts/part.js";
export type { Field, RowGroup, Schema } from "./parts/part-format.js";
export { readColumns, readRecords } from "./parts/read-part.js";
export { writePart } from "./parts/write-part.js";
export { openStore } from "./stores/open-store.js";
export type { Store, StoreEntry } from "./stores/store.js";
