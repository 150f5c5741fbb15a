import { lengthened } from "@windrow/core/columns";
import { SlotStates, summarizeColumn } from "@windrow/core/statistics";
import type { TimeRange } from "@windrow/core/time";
import type { Part } from "@windrow/sinks/parts";
import { addToWindow, type Distribution, FIGURES, type Figure } from "./figures.js";
import { countValues, emptyHistogram } from "./float-histogram.js";
import { type Places, PlaceTable } from "./places.js";
import { scanRows, type WindowSelection } from "./window-rows.js";

export interface SummaryOptions {
  /** Only these, since each costs a pass over the rows. */
  readonly figures: readonly Figure[];
  readonly withDistribution?: boolean;
}

export interface FoundWindow extends TimeRange {
  /** The parts that have its rows. */
  readonly parts: Set<Part>;
}

export interface PartsSummary {
  readonly places: Places;
  /** For each figure that was asked for, its states by slot. */
  readonly states: readonly Float64Array[];
  readonly windows: Map<number, FoundWindow>;
  readonly hasClusters: boolean;
  readonly distribution: Distribution | undefined;
}

/** Reads one thread's share of the parts. */
export async function summarizeParts(
  task: WindowSelection & SummaryOptions,
): Promise<PartsSummary> {
  const table = new PlaceTable();
  const states = task.figures.map((figure) => new SlotStates(FIGURES[figure]));
  const windows = new Map<number, FoundWindow>();
  const distribution = task.withDistribution
    ? { byWindow: new Map(), histogram: emptyHistogram() }
    : undefined;
  let hasClusters = false;
  await scanRows(task, (rows, part) => {
    const startMs = rows.window?.fromMs ?? Number.NaN;
    const slots = table.assign(rows);
    for (const [index, figure] of task.figures.entries()) {
      const values = figure === "lastMs" ? stamped(rows.values, startMs) : rows.values;
      states[index]!.reserve(table.size).add(slots, values);
    }
    hasClusters ||= rows.areClusters;
    if (rows.window && !windows.has(startMs)) {
      windows.set(startMs, { ...rows.window, parts: new Set() });
    }
    windows.get(startMs)?.parts.add(part);
    if (!distribution) return;
    addToWindow(distribution, startMs, summarizeColumn(rows.values));
    countValues(distribution.histogram, rows.values);
  });
  const all = states.map((figure) => figure.all);
  return { places: table.places, states: all, windows, hasClusters, distribution };
}

let stamps: Float64Array = new Float64Array(0);

/** `ms` in place of each value that is not null. The result is valid until the next call. */
function stamped(values: Float64Array, ms: number): Float64Array {
  stamps = lengthened(stamps, values.length);
  for (let row = 0; row < values.length; row++) stamps[row] = ms + 0 * values[row]!;
  return stamps;
}
