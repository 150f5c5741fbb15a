import { formatTime } from "@windrow/core/time";
import { scaleLinear, scaleUtc } from "d3-scale";
import { type Bands, type Extent, fractionOf, spanOf } from "./field.js";
import { formatValue } from "./labels.js";
import { CHARACTER_PX, FONT_PX } from "./theme.js";

export interface Tick {
  /** From 0 at the low end of the axis to 1 at the high end. */
  readonly fraction: number;
  readonly label: string;
}

const TICK_SPACING_PX = { x: 100, y: 60 };

/** Ticks for an axis `lengthPx` long, of a grid's `bands` or else of plain numbers. */
export function ticksFor(axis: "x" | "y", extent: Extent, lengthPx: number, bands?: Bands): Tick[] {
  if (bands?.labels) return nameTicks(bands, bands.labels, extent, lengthPx);
  if (bands?.isTime) return timeTicks(extent, lengthPx);
  const count = Math.max(axis === "x" ? 2 : 3, Math.floor(lengthPx / TICK_SPACING_PX[axis]));
  const inSight = bands?.positions.filter((at) => at >= extent[0] && at <= extent[1]);
  // Round numbers would fall between the cells of a small grid.
  const numbers = inSight && inSight.length <= 1.5 * count ? inSight : roundNumbers(extent, count);
  const ticks = numberTicks(extent, numbers);
  return spaceOut(ticks, lengthPx, axis === "x" ? widthOf(ticks) + 8 : FONT_PX + 2);
}

export function roundNumbers(extent: Extent, count: number): number[] {
  return scaleLinear().domain(extent).ticks(count);
}

function numberTicks(extent: Extent, numbers: readonly number[]): Tick[] {
  // Enough digits to tell neighbours apart, however far from 0 they lie.
  const magnitude = Math.max(Math.abs(extent[0]), Math.abs(extent[1]));
  const digits = Math.min(17, 5 + Math.max(0, Math.ceil(Math.log10(magnitude / spanOf(extent)))));
  return numbers.map((at) => ({
    fraction: fractionOf(extent, at),
    label: formatValue(at, digits),
  }));
}

export function timeTicks(extent: Extent, lengthPx: number): Tick[] {
  const count = Math.max(2, Math.floor(lengthPx / TICK_SPACING_PX.x));
  const times = scaleUtc().domain(extent).ticks(count).map(Number);
  const isEvery = (stepMs: number) => times.every((ms) => ms % stepMs === 0);
  const clockEnd = isEvery(60_000) ? 16 : isEvery(1000) ? 19 : 23;
  const ticks = times.map((ms) => {
    const text = formatTime(ms);
    const label = text.endsWith("T00:00:00.000Z") ? text.slice(0, 10) : text.slice(11, clockEnd);
    return { fraction: fractionOf(extent, ms), label };
  });
  return spaceOut(ticks, lengthPx, widthOf(ticks) + 8);
}

function nameTicks(bands: Bands, labels: readonly string[], extent: Extent, lengthPx: number) {
  const every = Math.ceil((spanOf(extent) * (FONT_PX + 3)) / lengthPx);
  return bands.positions.flatMap((at, band): Tick | [] => {
    const isShown = (labels.length - 1 - band) % every === 0 && at >= extent[0] && at <= extent[1];
    if (!isShown) return [];
    return { fraction: fractionOf(extent, at), label: labels[band]! };
  });
}

/** Drops each tick that is less than `gapPx` from the last one kept. */
function spaceOut(ticks: readonly Tick[], lengthPx: number, gapPx: number): Tick[] {
  let lastPx = -Infinity;
  return ticks.filter(({ fraction }) => {
    if (fraction * lengthPx - lastPx < gapPx) return false;
    lastPx = fraction * lengthPx;
    return true;
  });
}

/** The width of the longest label. */
export function widthOf(ticks: readonly Tick[]): number {
  return Math.ceil(CHARACTER_PX * Math.max(0, ...ticks.map(({ label }) => label.length)));
}
