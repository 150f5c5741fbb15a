export { isDecimal } from "./column-coder.js";
export { ColumnTable } from "./column-table.js";
export { readTableColumns, readTableRecords } from "./read-table.js";
export type { PartRecord, ReadOptions } from "./table.js";
export { TextFile } from "./text-file.js";
export { isBounded } from "./time-filter.js";
