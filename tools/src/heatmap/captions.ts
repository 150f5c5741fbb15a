import type { Summary } from "@windrow/core/statistics";
import { formatDuration } from "@windrow/core/time";
import { countOf } from "@windrow/core/wording";
import { type Field, isTimeline } from "../drawing/field.js";
import { formatPeriod } from "../drawing/labels.js";
import { periodOf, type WindowsSummary } from "../summary/summarize-windows.js";

const ADJECTIVES = { mean: "Mean", max: "Greatest", min: "Least" };

export function defaultTitle(field: Field, found: WindowsSummary, using: Summary): string {
  if (found.hasClusters) return "Clusters";
  if (isTimeline(field)) return "Variability over time";
  return found.windows.length > 1 ? `${ADJECTIVES[using]} variability` : "Variability";
}

/** "2017-05-08 22:20:00 to 22:30:00 UTC · 35 windows of 2m · 400 places". */
export function describeSummary({ places, windows }: WindowsSummary): string {
  const count = countOf(places.size, places.names ? "sensor" : "place");
  if (windows.length === 0) return count;
  const length = formatDuration(windows[0]!.toMs - windows[0]!.fromMs);
  const period = formatPeriod(periodOf(windows));
  return `${period} · ${countOf(windows.length, "window")} of ${length} · ${count}`;
}
