import { type ColumnSummary, max, SUMMARY_AGGREGATORS } from "@windrow/core/statistics";
import type { FloatHistogram } from "./float-histogram.js";

/** What can be worked out for each place. `lastMs` is the start of its last window with a value. */
export const FIGURES = { ...SUMMARY_AGGREGATORS, lastMs: max };

export type Figure = keyof typeof FIGURES;

/** How the values are spread, whatever their place. */
export interface Distribution {
  readonly totals: ColumnSummary;
  readonly histogram: FloatHistogram;
}
