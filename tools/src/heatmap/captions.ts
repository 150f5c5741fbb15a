import type { Summary } from "@windrow/core/statistics";
import { formatDuration } from "@windrow/core/time";
import { countOf } from "@windrow/core/wording";
import { type Field, isTimeline } from "../drawing/field.js";
import { formatPeriod } from "../drawing/labels.js";
import type { WindowsSummary } from "../summary/summarize-windows.js";

const ADJECTIVES = { mean: "Mean", max: "Greatest", min: "Least" };

export function defaultTitle(field: Field, found: WindowsSummary, using: Summary): string {
  if (found.hasClusters) return "Clusters";
  if (isTimeline(field)) return "Variability over time";
  return found.windows.startMs.length > 1 ? `${ADJECTIVES[using]} variability` : "Variability";
}

/** "2017-05-08 22:20:00 to 22:30:00 UTC · 35 windows of 2m · 400 places". */
export function describeSummary({ places, windows }: WindowsSummary): string {
  const count = countOf(places.size, places.names ? "sensor" : "place");
  const { first, last, startMs } = windows;
  if (!first || !last) return count;
  const length = formatDuration(first.toMs - first.fromMs);
  const period = formatPeriod({ fromMs: first.fromMs, toMs: last.toMs });
  return `${period} · ${countOf(startMs.length, "window")} of ${length} · ${count}`;
}
