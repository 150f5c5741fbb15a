import type { TimeRange } from "@windrow/core/time";
import type { Part } from "@windrow/sinks/parts";
import { type Places, PlaceTable } from "./places.js";
import { addToStatistics, type Statistics, startStatistics } from "./statistics.js";
import { Tallies, type Tally, type TallyState } from "./tallies.js";
import { type Selection, scanRows } from "./window-rows.js";

export interface SummaryOptions {
  /** What to work out for each place. */
  readonly figures: readonly Tally[];
  readonly withStatistics?: boolean;
}

export interface FoundWindow extends TimeRange {
  /** The parts that have its rows. */
  readonly parts: Set<Part>;
}

export interface PartsSummary {
  readonly places: Places;
  readonly tallies: TallyState;
  readonly windows: Map<number, FoundWindow>;
  readonly hasClusters: boolean;
  readonly statistics: Statistics | undefined;
}

/** Reads one thread's share of the parts. */
export async function summarizeParts(order: Selection & SummaryOptions): Promise<PartsSummary> {
  const table = new PlaceTable();
  const tallies = Tallies.of(order.figures);
  const windows = new Map<number, FoundWindow>();
  const statistics = order.withStatistics ? startStatistics() : undefined;
  let hasClusters = false;
  await scanRows(order, (rows, part) => {
    const startMs = rows.window?.fromMs ?? Number.NaN;
    const slots = table.assign(rows);
    tallies.reserve(table.size);
    tallies.add(slots, rows.values, startMs);
    hasClusters ||= rows.areClusters;
    if (rows.window && !windows.has(startMs)) {
      windows.set(startMs, { ...rows.window, parts: new Set() });
    }
    windows.get(startMs)?.parts.add(part);
    if (statistics) addToStatistics(statistics, startMs, rows.values);
  });
  return { places: table.places, tallies: tallies.state, windows, hasClusters, statistics };
}
