import { countOf } from "@windrow/core/wording";
import type { Box } from "../drawing/axes.js";
import { drawChart } from "../drawing/chart.js";
import type { Extent, Size } from "../drawing/field.js";
import { formatValue } from "../drawing/labels.js";
import { type Markup, markup } from "../drawing/markup.js";
import { THEME } from "../drawing/theme.js";
import { ticksFor } from "../drawing/ticks.js";
import { drawTimeChart } from "../drawing/time-chart.js";
import type { WindowSeries } from "../summary/window-series.js";
import type { Histogram } from "./histogram.js";

const HISTOGRAM_SIZE: Size = { width: 860, height: 230 };
const SERIES_SIZE: Size = { width: 860, height: 170 };
const MAX_POINTS = 2000;

export function drawHistogram({ binWidth, counts }: Histogram, rows: number): Markup {
  const x: Extent = [0, binWidth * counts.length];
  const shares = counts.map((count) => (100 * count) / rows);
  const y: Extent = [0, 1.08 * Math.max(...shares)];
  const drawMarks = ({ left, top, width, height }: Box) =>
    shares.map((share, bin) => {
      const barPx = width / shares.length;
      const risePx = share > 0 ? Math.max(1, (share / y[1]) * height) : 0;
      const range = `${formatValue(bin * binWidth)} to ${formatValue((bin + 1) * binWidth)}`;
      return markup`<rect x="${left + bin * barPx + 1}" y="${top + height - risePx}"
        width="${barPx - 2}" height="${risePx}" fill="${THEME.accent}">
        <title>${range}: ${countOf(counts[bin]!, "row")}</title></rect>`;
    });
  return drawChart({
    description: "Histogram of variability",
    size: HISTOGRAM_SIZE,
    y,
    suffix: "%",
    xTicks: (widthPx) => ticksFor("x", x, widthPx),
    drawMarks,
  });
}

export function drawTimeSeries(windows: WindowSeries, slideMs: number): Markup {
  const stepMs = slideMs * Math.ceil(windows.startMs.length / MAX_POINTS);
  const points = downsample(windows, stepMs);
  const times = points.map((point) => point.startMs);
  // One chart each, since the greatest is often so far above the mean as to flatten it.
  const draw = (description: string, color: string, values: number[]) =>
    markup`<p>${description}, by window start in UTC</p>
      ${drawTimeChart({ description, size: SERIES_SIZE, times, stepMs, series: [{ color, values }] })}`;
  const means = points.map(({ sum, rows }) => sum / rows);
  const maxima = points.map(({ max }) => max);
  return markup`${draw("The mean of all places", THEME.accent, means)}
    ${draw("The greatest at any place", THEME.secondary, maxima)}`;
}

/** Joins the windows that start within each step, keeping their peaks. */
function downsample(windows: WindowSeries, stepMs: number) {
  const points: { startMs: number; rows: number; sum: number; max: number }[] = [];
  windows.startMs.forEach((fromMs, index) => {
    const startMs = fromMs - ((fromMs - windows.startMs[0]!) % stepMs);
    if (points.at(-1)?.startMs !== startMs) points.push({ startMs, rows: 0, sum: 0, max: 0 });
    const point = points.at(-1)!;
    point.rows += windows.count[index]!;
    point.sum += windows.sum[index]!;
    point.max = Math.max(point.max, windows.max[index]!);
  });
  return points;
}
