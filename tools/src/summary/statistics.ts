import { type Extremes, extent, type Moments, stddev } from "@windrow/core/aggregators";
import { extremesOf, momentsOf } from "@windrow/core/statistics";
import {
  countValues,
  emptyHistogram,
  type FloatHistogram,
  mergeHistograms,
} from "./float-histogram.js";

export interface Spread {
  readonly extremes: Extremes;
  readonly moments: Moments;
}

/** What a report says of variability, whatever the place. It survives `postMessage`. */
export interface Statistics {
  /** By the window's start. */
  readonly byWindow: Map<number, Spread>;
  readonly counts: FloatHistogram;
}

export function startStatistics(): Statistics {
  return { byWindow: new Map(), counts: emptyHistogram() };
}

export function addToStatistics(
  statistics: Statistics,
  startMs: number,
  values: Float64Array,
): void {
  addSpread(statistics, startMs, { extremes: extremesOf(values), moments: momentsOf(values) });
  countValues(statistics.counts, values);
}

export function mergeStatistics(statistics: Statistics, other: Statistics): void {
  for (const [startMs, spread] of other.byWindow) addSpread(statistics, startMs, spread);
  mergeHistograms(statistics.counts, other.counts);
}

export function joinSpreads(spreads: Iterable<Spread>): Spread {
  const joined = { extremes: extent.start(), moments: stddev.start() };
  for (const { extremes, moments } of spreads) {
    joined.extremes = extent.merge(joined.extremes, extremes);
    joined.moments = stddev.merge(joined.moments, moments);
  }
  return joined;
}

function addSpread({ byWindow }: Statistics, startMs: number, spread: Spread): void {
  const known = byWindow.get(startMs);
  byWindow.set(startMs, known ? joinSpreads([known, spread]) : spread);
}
