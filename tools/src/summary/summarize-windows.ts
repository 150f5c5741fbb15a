import { parseWorkers, ThreadPool } from "@windrow/core/pool";
import type { TimeRange } from "@windrow/core/time";
import { joinPlaces, type Places } from "./places.js";
import { nothingToShow } from "./select-windows.js";
import { mergeStatistics, type Statistics } from "./statistics.js";
import * as summarizer from "./summarize-parts.thread.js";
import { Tallies } from "./tallies.js";
import type { Selection } from "./window-rows.js";

/** What one pass over some window rows finds. */
export interface WindowsSummary {
  readonly places: Places;
  readonly tallies: Tallies;
  /** In order. Empty for rows that have no time, such as those of `combine`. */
  readonly windows: readonly summarizer.FoundWindow[];
  /** The values are the cluster numbers of `kmeans`. */
  readonly hasClusters: boolean;
  readonly statistics: Statistics | undefined;
}

/** Less than this is read sooner than another thread starts and hands back its places. */
const MIN_SHARE_BYTES = 32 * 1024 * 1024;
/** Each thread holds every place, so more would cost memory and save little. */
const MAX_THREADS = 4;

export async function summarizeWindows(
  { parts, starts }: Selection,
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
    const found = joinShares(await Promise.all([summarizer.summarizeParts(own!), ...elsewhere]));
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

function joinShares(shares: readonly summarizer.PartsSummary[]): WindowsSummary {
  const [first, ...others] = shares as [summarizer.PartsSummary, ...summarizer.PartsSummary[]];
  const { statistics, windows } = first;
  const tallies = new Tallies(first.tallies);
  const { places, slots } = joinPlaces(shares.map((share) => share.places));
  tallies.reserve(places.size);
  for (const [index, share] of others.entries()) {
    tallies.merge(slots[index + 1]!, share.tallies);
    for (const [startMs, window] of share.windows) {
      for (const part of windows.get(startMs)?.parts ?? []) window.parts.add(part);
      windows.set(startMs, window);
    }
    if (statistics && share.statistics) mergeStatistics(statistics, share.statistics);
  }

  return {
    places,
    tallies,
    windows: [...windows.values()].sort((a, b) => a.fromMs - b.fromMs),
    hasClusters: shares.some((share) => share.hasClusters),
    statistics,
  };
}

/** From the start of the first window to the end of the last. */
export function periodOf(windows: readonly TimeRange[]): TimeRange {
  return { fromMs: windows[0]!.fromMs, toMs: windows.at(-1)!.toMs };
}
