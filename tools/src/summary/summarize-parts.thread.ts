import { lengthened } from "@windrow/core/columns";
import {
  emptySummary,
  mergeSummaries,
  SlotStates,
  summarizeColumn,
} from "@windrow/core/statistics";
import { cover, type TimeRange } from "@windrow/core/time";
import type { Part } from "@windrow/sinks/parts";
import { type Distribution, FIGURES, type Figure } from "./figures.js";
import { countValues, emptyHistogram } from "./float-histogram.js";
import { type Places, PlaceTable } from "./places.js";
import { type Rows, scanRows, type WindowSelection } from "./window-rows.js";
import { joinSeries, seriesOf, type WindowSeries } from "./window-series.js";

export interface SummaryOptions {
  /** Only these, since each costs a pass over the rows. */
  readonly figures: readonly Figure[];
  readonly withDistribution?: boolean;
}

export interface PartsSummary {
  readonly places: Places;
  /** For each figure that was asked for, its states by slot. */
  readonly states: readonly Float64Array[];
  readonly windows: WindowSeries;
  /** The parts that have rows, each with the starts of those. */
  readonly parts: readonly [Part, TimeRange][];
  readonly hasClusters: boolean;
  readonly distribution: Distribution | undefined;
}

/** Reads one thread's share of the parts. */
export async function summarizeParts(
  task: WindowSelection & SummaryOptions,
): Promise<PartsSummary> {
  const table = new PlaceTable();
  const states = task.figures.map((figure) => new SlotStates(FIGURES[figure]));
  const series: WindowSeries[] = [];
  const parts = new Map<Part, TimeRange>();
  const distribution = task.withDistribution
    ? { totals: emptySummary(), histogram: emptyHistogram() }
    : undefined;
  let hasClusters = false;
  await scanRows(task, (rows, part) => {
    const slots = table.assign(rows);
    for (const [index, figure] of task.figures.entries()) {
      const values = figure === "lastMs" ? stamped(rows) : rows.values;
      states[index]!.reserve(table.size).add(slots, values);
    }
    hasClusters ||= rows.areClusters;
    const summary = distribution && summarizeColumn(rows.values);
    if (distribution && summary) {
      mergeSummaries(distribution.totals, summary);
      countValues(distribution.histogram, rows.values);
    }
    if (!rows.windows) return;
    const own = seriesOf(rows.windows, rows.values, summary);
    const starts = { fromMs: own.first!.fromMs, toMs: own.last!.fromMs + 1 };
    series.push(own);
    parts.set(part, cover(starts, parts.get(part) ?? starts));
  });
  const all = states.map((figure) => figure.all);
  return {
    places: table.places,
    states: all,
    windows: joinSeries(series),
    parts: [...parts],
    hasClusters,
    distribution,
  };
}

let stamps: Float64Array = new Float64Array(0);

/** Its window's start in place of each value that is not null. The result is valid until the next call. */
function stamped({ values, windows }: Rows): Float64Array {
  stamps = lengthened(stamps, values.length);
  for (let row = 0; row < values.length; row++)
    stamps[row] = (windows ? windows.startMs[row]! : Number.NaN) + 0 * values[row]!;
  return stamps;
}
