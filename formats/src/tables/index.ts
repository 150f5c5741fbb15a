export { ColumnTable } from "./column-table.js";
export { readTableColumns, readTableRecords } from "./read-table.js";
export type { PartRecord, ReadOptions } from "./table.js";
export type { TableLayout } from "./table-layout.js";
export { cleanText, csvLine } from "./text-cells.js";
export { isBounded } from "./time-filter.js";
