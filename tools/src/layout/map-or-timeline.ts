import type { Summary } from "@windrow/core/statistics";
import type { Field } from "../drawing/field.js";
import { canBeMapped, countLocated } from "../summary/places.js";
import type { WindowsSummary } from "../summary/summarize-windows.js";
import type { WindowSelection } from "../summary/window-rows.js";
import { arrange } from "./arrange.js";
import { labelledBands } from "./bands.js";
import { listPlaces, readTimeline, timeColumns } from "./timeline.js";

export interface Overview {
  readonly field: Field;
  /** A sentence for each kind of place that is left out. */
  readonly notes: readonly string[];
}

/** One picture of all the selected windows: a map where there are positions, or else a timeline. */
export async function overviewOf(
  selection: WindowSelection,
  { places, figures, windows }: WindowsSummary,
  using: Summary,
): Promise<Overview> {
  const values = figures[using]!;
  const { first } = windows;
  if (canBeMapped(places) || (!first && countLocated(places) === places.size)) {
    const { fill, notes } = arrange(places);
    return { field: fill(values), notes };
  }
  if (!first) return { field: listPlaces(places, labelledBands([""]), [values]), notes: [] };
  const field = await readTimeline(
    selection,
    timeColumns(windows.startMs, first.toMs - first.fromMs, places.size),
    using,
  );
  return { field, notes: [] };
}
