import { type AxisTicks, type Box, drawAxes, drawGuides } from "./axes.js";
import type { Extent, Size } from "./field.js";
import { type Content, type Markup, markup } from "./markup.js";
import { FONT_FAMILY, FONT_PX, THEME } from "./theme.js";
import { type Tick, ticksFor, widthOf } from "./ticks.js";

interface Chart {
  /** For those who cannot see it. */
  readonly description: string;
  readonly size: Size;
  readonly y: Extent;
  /** Follows each label of the `y` axis. */
  readonly suffix?: string;
  xTicks(widthPx: number): Tick[];
  drawMarks(plot: Box): Content;
}

/** The frame of a small chart, as an SVG document. */
export function drawChart({ description, size, y, suffix = "", xTicks, drawMarks }: Chart): Markup {
  const height = size.height - 38;
  const yTicks = ticksFor("y", y, height).map((tick) => ({ ...tick, label: tick.label + suffix }));
  const left = widthOf(yTicks) + 12;
  const plot: Box = { left, top: 10, width: size.width - left - 22, height };
  const ticks: AxisTicks = { x: xTicks(plot.width), y: yTicks };
  return markup`<svg xmlns="http://www.w3.org/2000/svg" role="img" aria-label="${description}"
    viewBox="0 0 ${size.width} ${size.height}" font-family="${FONT_FAMILY}" font-size="${FONT_PX}">
    ${drawGuides(plot, { x: [], y: yTicks })}${drawMarks(plot)}${drawAxes(plot, ticks)}
    <path d="M${left} ${plot.top + height + 0.5}h${plot.width}" stroke="${THEME.rule}"/>
  </svg>`;
}
