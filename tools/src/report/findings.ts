import { extent, stddev } from "@windrow/core/aggregators";
import type { LakeStatus } from "@windrow/sinks/lake-status";
import { nameOf } from "../layout/timeline.js";
import { joinSpreads, type Spread } from "../summary/statistics.js";
import type { SummaryOptions } from "../summary/summarize-parts.thread.js";
import type { WindowsSummary } from "../summary/summarize-windows.js";
import { stateOf } from "../summary/window-state.js";
import { type Histogram, histogramOf } from "./histogram.js";

export interface Totals {
  readonly rows: number;
  readonly max: number;
  readonly min: number;
  readonly mean: number;
  /** Of the population. */
  readonly stddev: number;
}

export interface Findings {
  readonly totals: Totals;
  readonly histogram: Histogram;
  /** One for each of the summarizeWindows's windows. */
  readonly byWindow: readonly Totals[];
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
  withStatistics: true,
};

/** `found` must answer `SUMMARY_OPTIONS`. */
export function findingsOf(found: WindowsSummary, status: LakeStatus): Findings {
  const { places, tallies, windows } = found;
  const { byWindow, counts } = found.statistics!;
  const means = tallies.column("mean", places.size);
  const maxima = tallies.column("max", places.size);
  const silences = silencesOf(found);
  const lastStartMs = windows.at(-1)!.fromMs;
  const states = windows.map(({ fromMs }) => stateOf(fromMs, status));
  return {
    totals: totalsOf(joinSpreads(byWindow.values())),
    histogram: histogramOf(counts),
    byWindow: windows.map(({ fromMs }) => totalsOf(byWindow.get(fromMs)!)),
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
    provisionalWindows: states.filter((state) => state === "provisional").length,
    staleWindows: states.filter((state) => state === "stale").length,
  };
}

function totalsOf({ extremes, moments }: Spread): Totals {
  const { count, min, max } = extent.result(extremes);
  return { rows: count, max, min, mean: moments[1], stddev: stddev.result(moments) };
}

/**
 * How long before the last window each place's own last window starts. NaN where that is less
 * than a window's length: a place that reports seldom is missing from the last few, yet is well.
 */
function silencesOf({ places, tallies, windows }: WindowsSummary): Float64Array {
  const { fromMs, toMs } = windows.at(-1)!;
  const lastStarts = tallies.column("lastMs", places.size);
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
