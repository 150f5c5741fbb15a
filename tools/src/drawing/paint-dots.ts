import type { Colorer } from "./color-scale.js";
import { type Pixels, toPixels } from "./colormaps.js";
import { type Dots, type Field, fractionOf, type Size, spanOf, type View } from "./field.js";
import { THEME } from "./theme.js";

const [OUTLINE, EMPTY_DOT] = toPixels([THEME.text, THEME.noData]);
const MIN_OUTLINED_RADIUS = 3;

/** In pixels: smaller where dots are many, and larger as the view closes in. */
export function dotRadius(dots: Dots, view: View, { width, height }: Size): number {
  const side = Math.sqrt(width * height);
  const zoom = spanOf(dots.view.x) / spanOf(view.x);
  const spacing = (side * zoom) / Math.sqrt(dots.values.length);
  return Math.max(1, Math.min(0.45 * spacing, Math.max(6, side / 75)));
}

export function paintDots(bytes: Pixels, dots: Dots, colorOf: Colorer, view: View, size: Size) {
  const radius = dotRadius(dots, view, size);
  for (const dot of paintingOrder(dots.values)) {
    const x = fractionOf(view.x, dots.x[dot]!) * size.width;
    const y = (1 - fractionOf(view.y, dots.y[dot]!)) * size.height;
    const color = colorOf(dots.values[dot]!) || EMPTY_DOT!;
    if (radius >= MIN_OUTLINED_RADIUS) paintDisc(bytes, size, x, y, radius + 1, OUTLINE!);
    paintDisc(bytes, size, x, y, radius, color);
  }
}

const MAX_SORTED_DOTS = 50_000;

/** Where dots overlap the highest shows, unless there are too many to tell apart anyway. */
function paintingOrder(values: Field["values"]): Int32Array {
  const order = new Int32Array(values.length).map((_, dot) => dot);
  if (values.length > MAX_SORTED_DOTS) return order;
  const rank = (dot: number) => (Number.isNaN(values[dot]) ? -Number.MAX_VALUE : values[dot]!);
  return order.sort((a, b) => rank(a) - rank(b));
}

/** Lays a disc with a smooth edge over what is there. */
function paintDisc(bytes: Pixels, size: Size, x: number, y: number, radius: number, color: number) {
  const right = Math.min(size.width, x + radius + 1);
  const bottom = Math.min(size.height, y + radius + 1);
  for (let row = Math.max(0, Math.floor(y - radius)); row < bottom; row++) {
    for (let column = Math.max(0, Math.floor(x - radius)); column < right; column++) {
      const distance = Math.sqrt((column + 0.5 - x) ** 2 + (row + 0.5 - y) ** 2);
      const opacity = Math.min(1, radius + 0.5 - distance);
      if (opacity > 0) blend(bytes, 4 * (row * size.width + column), color, opacity);
    }
  }
}

function blend(bytes: Pixels, at: number, color: number, opacity: number): void {
  const below = (bytes[at + 3]! / 255) * (1 - opacity);
  for (let channel = 0; channel < 3; channel++) {
    const above = (color >>> (8 * channel)) & 255;
    bytes[at + channel] = (above * opacity + bytes[at + channel]! * below) / (opacity + below);
  }
  bytes[at + 3] = 255 * (opacity + below);
}
