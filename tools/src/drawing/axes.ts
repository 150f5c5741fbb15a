import type { Field, Size, View } from "./field.js";
import { shorten } from "./labels.js";
import { type Markup, markup } from "./markup.js";
import { CHARACTER_PX, THEME } from "./theme.js";
import { type Tick, ticksFor } from "./ticks.js";

export interface Box extends Size {
  readonly left: number;
  readonly top: number;
}

export interface AxisTicks {
  readonly x: readonly Tick[];
  readonly y: readonly Tick[];
}

/** A label that would reach further than this past the end of its axis is left out. */
const OVERHANG_PX = 20;

/** `roomPx` is the width of the whole picture, of which sensors' names may take a quarter. */
export function fieldTicks(
  field: Field,
  view: View,
  { width, height }: Size,
  roomPx: number,
): AxisTicks {
  const grid = field.kind === "grid" ? field : undefined;
  const maxLength = grid?.rows.labels ? Math.floor(roomPx / 4 / CHARACTER_PX) : Infinity;
  const y = ticksFor("y", view.y, height, grid?.rows);
  return {
    x: ticksFor("x", view.x, width, grid?.columns),
    y: y.map(({ fraction, label }) => ({ fraction, label: shorten(label, maxLength) })),
  };
}

/** SVG for the marks and labels below and to the left of `box`. */
export function drawAxes(box: Box, ticks: AxisTicks): Markup {
  const bottom = box.top + box.height;
  const below = ticks.x.map(({ fraction, label }) => {
    const x = xOf(box, fraction);
    const halfPx = (CHARACTER_PX * label.length) / 2;
    const fits = x - halfPx >= 0 && x + halfPx <= box.left + box.width + OVERHANG_PX;
    return markup`<path d="M${x} ${bottom}v5" stroke="${THEME.rule}"/>
      <text x="${x}" y="${bottom + 20}" text-anchor="middle">${fits && label}</text>`;
  });
  const beside = ticks.y.map(({ fraction, label }) => {
    const y = yOf(box, fraction);
    return markup`<path d="M${box.left} ${y}h-5" stroke="${THEME.rule}"/>
      <text x="${box.left - 9}" y="${y + 4.5}" text-anchor="end">${label}</text>`;
  });
  return markup`<g fill="${THEME.muted}">${below}${beside}</g>`;
}

export function drawGuides(box: Box, ticks: AxisTicks): Markup {
  const upright = ticks.x.map(
    ({ fraction }) => markup`M${xOf(box, fraction)} ${box.top}v${box.height}`,
  );
  const level = ticks.y.map(
    ({ fraction }) => markup`M${box.left} ${yOf(box, fraction)}h${box.width}`,
  );
  return markup`<path d="${upright}${level}" stroke="${THEME.faint}"/>`;
}

/** What lies under a field's pixels, and shows where they are transparent. */
export function drawBackdrop(field: Field, box: Box, ticks: AxisTicks): Markup {
  if (field.kind === "grid") return drawBox(box, THEME.noData);
  return markup`${drawBox(box, THEME.backdrop)}${drawGuides(box, ticks)}`;
}

export function drawBox({ left, top, width, height }: Box, fill: string): Markup {
  return markup`<rect x="${left}" y="${top}" width="${width}" height="${height}" fill="${fill}"/>`;
}

/** A line just outside `box`, so that it hides no cell. */
export function drawBorder({ left, top, width, height }: Box): Markup {
  return markup`<rect x="${left - 0.5}" y="${top - 0.5}" width="${width + 1}"
    height="${height + 1}" fill="none" stroke="${THEME.rule}"/>`;
}

/** In the middle of a pixel, where a thin line is sharp. */
function xOf(box: Box, fraction: number): number {
  return Math.floor(box.left + fraction * box.width) + 0.5;
}

export function yOf(box: Box, fraction: number): number {
  return Math.floor(box.top + (1 - fraction) * box.height) + 0.5;
}
