import { type Box, drawBorder, drawBox, yOf } from "./axes.js";
import type { ColorScale } from "./color-scale.js";
import type { Palette } from "./colormaps.js";
import { extentOf } from "./extents.js";
import type { Field } from "./field.js";
import { shorten, withPeak } from "./labels.js";
import { type Markup, markup } from "./markup.js";
import { CHARACTER_PX, THEME } from "./theme.js";
import { ticksFor, widthOf } from "./ticks.js";

/** Drawn with its top left corner at the origin. */
interface Legend {
  readonly width: number;
  readonly svg: Markup;
}

const BAR_PX = 16;
const ARROW_PX = 12;
const ROW_PX = 22;
const NO_DATA = "no data";

export function drawLegend(field: Field, scale: ColorScale, label: string, height: number): Legend {
  const hasGaps = field.values.includes(Number.NaN);
  if (scale.isCategorical) return drawCategories(scale, label, height, hasGaps);
  const bar = drawColorBar(field, scale, label, hasGaps ? height - ROW_PX - 8 : height);
  if (!hasGaps) return bar;
  return {
    width: Math.max(bar.width, swatchWidth(NO_DATA)),
    svg: markup`${bar.svg}${drawSwatch(0, height - BAR_PX, THEME.noData, NO_DATA)}`,
  };
}

/** An end is pointed where values lie beyond it. */
function drawColorBar(field: Field, scale: ColorScale, label: string, height: number): Legend {
  const { palette, range } = scale;
  const [least, greatest] = extentOf(field.values);
  const top = greatest > range[1] ? ARROW_PX : 0;
  const bottom = least < range[0] ? height - ARROW_PX : height;
  const box: Box = { left: 0, top, width: BAR_PX, height: bottom - top };
  const arrow = (base: number, tip: number, color: string) =>
    base !== tip &&
    markup`<path d="M0 ${base}H${BAR_PX}L${BAR_PX / 2} ${tip}z" fill="${color}" stroke="${THEME.rule}"/>`;
  const ticks = ticksFor("y", range, box.height);
  const marks = ticks.map(({ fraction, label: text }) => {
    const y = yOf(box, fraction);
    return markup`<path d="M${BAR_PX} ${y}h5" stroke="${THEME.rule}"/>
      <text x="${BAR_PX + 9}" y="${y + 4.5}" fill="${THEME.muted}">${text}</text>`;
  });
  const caption = shorten(
    withPeak(label, greatest, range[1]),
    Math.floor(height / CHARACTER_PX) + 8,
  );
  const width = BAR_PX + widthOf(ticks) + 36;
  const svg = markup`${drawRamp(palette, "up")}
    ${drawBox(box, "url(#ramp)")}${drawBorder(box)}${marks}
    ${arrow(top, 0, palette.at(-1)!)}${arrow(bottom, height, palette[0]!)}
    <text transform="translate(${width - 4} ${height / 2}) rotate(-90)" text-anchor="middle"
      fill="${THEME.muted}">${caption}</text>`;
  return { width, svg };
}

/** A gradient, with which to fill a shape as `url(#ramp)`. */
export function drawRamp(palette: Palette, direction: "up" | "right"): Markup {
  const stops = palette.map((color, step) => {
    return markup`<stop offset="${(100 * step) / (palette.length - 1)}%" stop-color="${color}"/>`;
  });
  const [y1, x2] = direction === "up" ? [1, 0] : [0, 1];
  return markup`<linearGradient id="ramp" x1="0" y1="${y1}" x2="${x2}" y2="0">${stops}</linearGradient>`;
}

function drawCategories(
  scale: ColorScale,
  label: string,
  height: number,
  hasGaps: boolean,
): Legend {
  const entries = scale.palette.map((color, at) => ({
    color,
    text: `${label} ${scale.range[0] + at}`,
  }));
  if (hasGaps) entries.push({ color: THEME.noData, text: NO_DATA });
  const perColumn = Math.floor(height / ROW_PX);
  const columnPx = Math.max(...entries.map(({ text }) => swatchWidth(text))) + 8;
  const swatches = entries.map(({ color, text }, at) =>
    drawSwatch(Math.floor(at / perColumn) * columnPx, (at % perColumn) * ROW_PX, color, text),
  );
  return { width: Math.ceil(entries.length / perColumn) * columnPx, svg: markup`${swatches}` };
}

function drawSwatch(left: number, top: number, color: string, text: string): Markup {
  return markup`${drawBox({ left, top, width: BAR_PX, height: BAR_PX }, color)}
    <text x="${left + BAR_PX + 7}" y="${top + 12.5}" fill="${THEME.muted}">${text}</text>`;
}

function swatchWidth(text: string): number {
  return Math.ceil(BAR_PX + 7 + text.length * CHARACTER_PX);
}
