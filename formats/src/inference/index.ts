export { findTables, type Table } from "./find-table.js";
