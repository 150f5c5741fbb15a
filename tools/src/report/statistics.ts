import { extent, stddev } from "@windrow/core/aggregators";
import { type ColumnSummary, mean } from "@windrow/core/statistics";
import type { LakeStatus } from "@windrow/sinks/lake-status";
import { nameOf } from "../layout/timeline.js";
import { stateOf, type WindowState } from "../summary/lake-windows.js";
import type { SummaryOptions } from "../summary/summarize-parts.thread.js";
import type { WindowsSummary } from "../summary/summarize-windows.js";
import { type Histogram, histogramOf } from "./histogram.js";

export interface Totals {
  readonly rows: number;
  readonly max: number;
  readonly min: number;
  readonly mean: number;
  /** Of the population. */
  readonly stddev: number;
}

export interface ReportStatistics {
  readonly totals: Totals;
  readonly histogram: Histogram;

  readonly mostVariable: readonly { name: string; mean: number; max: number }[];
  readonly silentCount: number;
  /** Those that have been silent longest. */
  readonly silent: readonly { name: string; lastStartMs: number }[];
  readonly provisionalWindows: number;
  readonly staleWindows: number;
}

const LISTED_PLACES = 10;

export const SUMMARY_OPTIONS: SummaryOptions = {
  figures: ["mean", "max", "lastMs"],
  withDistribution: true,
};

/** `found` must answer `SUMMARY_OPTIONS`. */
export function statisticsOf(found: WindowsSummary, status: LakeStatus): ReportStatistics {
  const { places, figures, windows } = found;
  const { totals, histogram } = found.distribution!;
  const means = figures.mean!;
  const maxima = figures.max!;
  const silences = silencesOf(found);
  const lastStartMs = windows.last!.fromMs;
  const countIn = (state: WindowState) =>
    windows.startMs.reduce((count, ms) => count + Number(stateOf(ms, status) === state), 0);
  return {
    totals: totalsOf(totals),
    histogram: histogramOf(histogram),

    mostVariable: highest(means).map((slot) => ({
      name: nameOf(places, slot),
      mean: means[slot]!,
      max: maxima[slot]!,
    })),
    silentCount: silences.reduce((count, ms) => (Number.isNaN(ms) ? count : count + 1), 0),
    silent: highest(silences).map((slot) => ({
      name: nameOf(places, slot),
      lastStartMs: lastStartMs - silences[slot]!,
    })),
    provisionalWindows: countIn("provisional"),
    staleWindows: countIn("stale"),
  };
}

function totalsOf({ total, extremes, moments }: ColumnSummary): Totals {
  const { count, min, max } = extent.result(extremes);
  return { rows: count, max, min, mean: mean.result(total), stddev: stddev.result(moments) };
}

/**
 * How long before the last window each place's own last window starts. NaN where that is less
 * than a window's length: a place that reports seldom is missing from the last few, without being silent.
 */
function silencesOf({ figures, windows }: WindowsSummary): Float64Array {
  const { fromMs, toMs } = windows.last!;
  const lastStarts = figures.lastMs!;
  return lastStarts.map((lastMs) =>
    fromMs - lastMs >= toMs - fromMs ? fromMs - lastMs : Number.NaN,
  );
}

/** The slots of the few highest values, highest first. NaN is never among them. */
function highest(values: Float64Array): number[] {
  const slots: number[] = [];
  let floor = -Infinity;
  for (let slot = 0; slot < values.length; slot++) {
    if (!(values[slot]! > floor)) continue;
    slots.splice(slots.findLastIndex((kept) => values[kept]! >= values[slot]!) + 1, 0, slot);
    if (slots.length > LISTED_PLACES) slots.pop();
    if (slots.length === LISTED_PLACES) floor = values[slots.at(-1)!]!;
  }
  return slots;
}
