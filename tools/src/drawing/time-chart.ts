import type { Box } from "./axes.js";
import { drawChart } from "./chart.js";
import { extentOf } from "./extents.js";
import { type Extent, fractionOf, type Size } from "./field.js";
import { type Content, type Markup, markup } from "./markup.js";
import { THEME } from "./theme.js";
import { timeTicks } from "./ticks.js";

interface Series {
  readonly color: string;
  /** One for each time. */
  readonly values: readonly number[];
}

interface TimeChart {
  readonly description: string;
  readonly size: Size;
  /** In order, and at least one. */
  readonly times: readonly number[];
  /** Lines break where times lie further apart than this. */
  readonly stepMs: number;
  readonly series: readonly Series[];
  /** A time to draw a line at. */
  readonly markMs?: number;
}

export function drawTimeChart(chart: TimeChart): Markup {
  const { description, size, times, stepMs, series, markMs = Number.NaN } = chart;
  const x: Extent = [times[0]! - stepMs / 2, times.at(-1)! + stepMs / 2];
  const [least, greatest] = extentOf(series.flatMap(({ values }) => values));
  const low = Math.min(0, least);
  const y: Extent = [low, greatest + (0.08 * (greatest - low) || 1)];
  const drawMarks = (plot: Box): Content => {
    const xOf = (ms: number) => plot.left + fractionOf(x, ms) * plot.width;
    const yOf = (value: number) => plot.top + (1 - fractionOf(y, value)) * plot.height;
    const lines = series.map(({ color, values }) => {
      const steps = times.map((ms, at) => {
        const point = markup`${xOf(ms)} ${yOf(values[at]!)}`;
        // `h0` leaves a dot where a point has no neighbour.
        return ms - times[at - 1]! <= stepMs ? markup`L${point}` : markup`M${point}h0`;
      });
      const width = times.length === 1 ? 7 : times.length > plot.width / 2 ? 1.2 : 2;
      return markup`<path d="${steps}" fill="none" stroke="${color}" stroke-width="${width}"
        stroke-linecap="round" stroke-linejoin="round"/>`;
    });
    const mark =
      markMs >= x[0] &&
      markMs <= x[1] &&
      markup`<path d="M${xOf(markMs)} ${plot.top}v${plot.height}" stroke="${THEME.muted}" stroke-dasharray="3 3"/>`;
    return [mark, lines];
  };
  return drawChart({ description, size, y, xTicks: (width) => timeTicks(x, width), drawMarks });
}
