import { formatDuration } from "@windrow/core/time";
import { countOf, formatCount } from "@windrow/core/wording";
import type { LakeStatus } from "@windrow/sinks/lake-status";
import { colorRange } from "../drawing/color-scale.js";
import { isTimeline, type Size } from "../drawing/field.js";
import { formatMoment, formatValue, withUnit } from "../drawing/labels.js";
import { type Content, type Markup, markup } from "../drawing/markup.js";
import { describeSummary } from "../heatmap/captions.js";
import type { PictureSettings } from "../heatmap/options.js";
import { renderSvg } from "../heatmap/render.js";
import type { Overview } from "../layout/map-or-timeline.js";
import type { WindowsSummary } from "../summary/summarize-windows.js";
import { drawHistogram, drawTimeSeries } from "./charts.js";
import type { ReportStatistics } from "./statistics.js";
import { STYLE } from "./style.js";

interface ReportData {
  readonly found: WindowsSummary;
  readonly statistics: ReportStatistics;
  readonly overview: Overview;
  readonly status: LakeStatus;
}

const MAP_ROOM: Size = { width: 700, height: 560 };

export async function renderDocument(data: ReportData, settings: PictureSettings): Promise<Markup> {
  const { found, statistics, overview, status } = data;
  const { title, unit } = settings;
  const { windowMs, slideMs } = status.settings;
  const series = drawTimeSeries(found.windows, slideMs);
  return markup`<!doctype html>
<html lang="en">
<head>
  <meta charset="utf-8">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
  <title>${title}</title>
  <style>${STYLE}</style>
</head>
<body>
  <header><h1>${title}</h1><p>${describeSummary(found)}</p></header>
  ${headline(statistics, unit)}
  <p>Variability is the greatest reading less the least, at one place in one window. Windows last
    ${formatDuration(windowMs)} and start every ${formatDuration(slideMs)}. These figures are over
    ${countOf(statistics.totals.rows, "row")}: one for each place in each window.</p>
  ${await mapSection(overview, settings)}
  ${section(withUnit("Variability over time", unit), series)}
  ${histogramSection(statistics, unit)}
  ${placesSection(statistics, unit)}
  ${qualitySection(data)}
  <footer><small>Made by Windrow.</small></footer>
</body>
</html>
`;
}

function section(heading: string, body: Content): Markup {
  return markup`<section><h2>${heading}</h2>${body}</section>`;
}

function tiles(figures: Readonly<Record<string, Content>>): Markup {
  const cells = Object.entries(figures).map(
    ([name, figure]) => markup`<div><dt>${name}</dt><dd>${figure}</dd></div>`,
  );
  return markup`<dl>${cells}</dl>`;
}

function headline({ totals }: ReportStatistics, unit: string | undefined): Markup {
  const amount = (value: number) => markup`${formatValue(value, 5)} <small>${unit}</small>`;
  const { max, min, mean, stddev } = totals;
  return tiles({ Max: amount(max), Min: amount(min), Mean: amount(mean), Stddev: amount(stddev) });
}

async function mapSection({ field, notes }: Overview, { palette, limits, unit }: PictureSettings) {
  const scale = { palette, range: colorRange(field.values, limits) };
  const svg = await renderSvg(
    { field, notes, scale, label: withUnit("variability", unit) },
    MAP_ROOM,
  );
  const heading = isTimeline(field) ? "Each sensor against time" : "Mean variability by place";
  return section(heading, svg);
}

function histogramSection(
  { histogram, totals }: ReportStatistics,
  unit: string | undefined,
): Markup {
  const { binWidth, counts, beyond } = histogram;
  const end = formatValue(binWidth * counts.length);
  const tail =
    beyond > 0 && `Not drawn: ${countOf(beyond, "row")} from ${end} to ${formatValue(totals.max)}.`;
  return section(
    withUnit("Histogram of variability", unit),
    markup`<p>The share of rows in each step of ${formatValue(binWidth)}. ${tail}</p>
      ${drawHistogram(histogram, totals.rows)}`,
  );
}

function placesSection({ mostVariable }: ReportStatistics, unit: string | undefined): Markup {
  const highest = mostVariable[0]?.mean || 1;
  const rows = mostVariable.map(
    ({ name, mean, max }) => markup`<tr><td>${name}</td>
      <td class="bar"><div style="width: ${(100 * mean) / highest}%"></div></td>
      <td>${formatValue(mean)}</td><td>${formatValue(max)}</td></tr>`,
  );
  return section(
    "Most variable places",
    markup`<table><tr><th>Place</th><th class="bar"></th><th>${withUnit("Mean", unit)}</th>
      <th>${withUnit("Max", unit)}</th></tr>${rows}</table>`,
  );
}

function qualitySection({ statistics, status }: ReportData): Markup {
  const { silent, silentCount, provisionalWindows, staleWindows } = statistics;
  const figures = tiles({
    "Missing values": formatCount(status.missing),
    "Late readings": formatCount(status.late),
    "Rejected lines": formatCount(status.rejected),
    "Silent sensors": formatCount(silentCount),
  });
  const remarks = [
    `Missing, late and rejected are counted over the lake's whole life, in which it accepted ${countOf(status.readings, "reading")}.`,
    "A sensor is silent if it reported in this period, then stopped at least a window before its end.",
    provisionalWindows > 0 &&
      `More readings may still reach ${countOf(provisionalWindows, "provisional window")}.`,
    staleWindows > 0 &&
      `Late readings are missing from ${countOf(staleWindows, "stale window")}; windrow batch recompute adds them.`,
  ];
  const rows = silent.map(
    ({ name, lastStartMs }) =>
      markup`<tr><td>${name}</td><td>${formatMoment(lastStartMs)}</td></tr>`,
  );
  const table =
    rows.length > 0 &&
    markup`<table>
    <tr><th>Silent longest</th><th>Start of its last window (UTC)</th></tr>${rows}</table>`;
  return section(
    "Data quality",
    markup`${figures}<p>${remarks.filter(Boolean).join(" ")}</p>${table}`,
  );
}
