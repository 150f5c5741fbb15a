export { UsageError, WindrowError } from "@windrow/core/errors";
export { type Demo, demo } from "./demo.js";
export { type Heatmap, heatmap } from "./heatmap/heatmap.js";
export type { HeatmapOptions } from "./heatmap/options.js";
export { type Report, type ReportOptions, report } from "./report/report.js";
export { type LakeServer, type ServeOptions, serve } from "./serve/serve.js";
export { type SimulateOptions, type SimulateSummary, simulate } from "./simulate.js";
export type { SqlTable } from "./sql/file-tables.js";
export { type SqlOptions, type SqlRow, sql } from "./sql/sql.js";
