import { parseWorkers, ThreadPool } from "@windrow/core/pool";
import { mergeSummaries, SlotStates } from "@windrow/core/statistics";
import type { TimeRange } from "@windrow/core/time";
import type { Part } from "@windrow/sinks/parts";
import { type Distribution, FIGURES, type Figure } from "./figures.js";
import { mergeHistograms } from "./float-histogram.js";
import { joinPlaces, type Places } from "./places.js";
import { nothingToShow } from "./select-windows.js";
import * as summarizer from "./summarize-parts.thread.js";
import type { WindowSelection } from "./window-rows.js";
import { joinSeries, type WindowSeries } from "./window-series.js";

/** What one pass over some window rows finds. */
export interface WindowsSummary {
  readonly places: Places;
  /** Those that were asked for, by slot. NaN for a place that has no value. */
  readonly figures: Readonly<Partial<Record<Figure, Float64Array>>>;
  /** Empty for rows that have no time, such as those of `combine`. */
  readonly windows: WindowSeries;
  /** The parts that have rows with times, each with the starts of those. */
  readonly parts: readonly [Part, TimeRange][];
  /** The values are the cluster numbers of `kmeans`. */
  readonly hasClusters: boolean;
  readonly distribution: Distribution | undefined;
}

/** Less than this is read sooner than another thread starts and hands back its places. */
const MIN_SHARE_BYTES = 32 * 1024 * 1024;
/** Each thread holds every place, so more would cost memory and save little. */
const MAX_THREADS = 4;

export async function summarizeWindows(
  { parts, starts, logger }: WindowSelection,
  options: summarizer.SummaryOptions,
  shareBytes = MIN_SHARE_BYTES,
): Promise<WindowsSummary> {
  const bytes = parts.reduce((sum, part) => sum + part.sizeBytes, 0);
  const worthwhile = Math.min(parts.length, Math.floor(bytes / shareBytes));
  const threads = Math.max(1, Math.min(worthwhile, MAX_THREADS, parseWorkers(undefined)));
  const [own, ...others] = divide(parts, threads).map((share) => ({
    parts: share,
    starts,
    ...options,
  }));
  const module = new URL("./summarize-parts.thread.js", import.meta.url);
  const pool = new ThreadPool<typeof summarizer>(module, { size: others.length });
  try {
    const elsewhere = others.map((order) => pool.run("summarizeParts", order));
    const shares = await Promise.all([
      summarizer.summarizeParts({ ...own!, logger }),
      ...elsewhere,
    ]);
    const found = joinShares(shares, options);
    if (found.places.size === 0) throw nothingToShow(starts);
    return found;
  } finally {
    await pool.close();
  }
}

/** In runs, so that a later share has the later positions of a sensor that moves. */
function divide<Item>(items: readonly Item[], count: number): Item[][] {
  const edge = (share: number) => Math.round((share * items.length) / count);
  return Array.from({ length: count }, (_, share) => items.slice(edge(share), edge(share + 1)));
}

function joinShares(
  shares: readonly summarizer.PartsSummary[],
  options: summarizer.SummaryOptions,
): WindowsSummary {
  const [first, ...others] = shares as [summarizer.PartsSummary, ...summarizer.PartsSummary[]];
  const { distribution } = first;
  const { places, slots } = joinPlaces(shares.map((share) => share.places));
  const figures = options.figures.map((figure, at) => {
    const joined = new SlotStates(FIGURES[figure], first.states[at]).reserve(places.size);
    for (const [index, { states }] of others.entries())
      joined.merge(slots[index + 1]!, states[at]!);
    return [figure, joined.results()];
  });
  for (const share of others) {
    if (!distribution || !share.distribution) continue;
    mergeSummaries(distribution.totals, share.distribution.totals);
    mergeHistograms(distribution.histogram, share.distribution.histogram);
  }
  return {
    places,
    figures: Object.fromEntries(figures),
    windows: joinSeries(shares.map((share) => share.windows)),
    parts: shares.flatMap((share) => share.parts),
    hasClusters: shares.some((share) => share.hasClusters),
    distribution,
  };
}
