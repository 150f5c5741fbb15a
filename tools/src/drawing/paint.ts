import { type Colorer, type ColorScale, colorerOf } from "./color-scale.js";
import type { Pixels } from "./colormaps.js";
import {
  along,
  type Bands,
  bandAt,
  countUpTo,
  type Extent,
  type Field,
  type Grid,
  type Size,
  type View,
} from "./field.js";
import { paintDots } from "./paint-dots.js";

export function paint(field: Field, scale: ColorScale, view: View, size: Size): Pixels {
  const canvas = new Uint32Array(size.width * size.height);
  const pixels = new Uint8ClampedArray(canvas.buffer);
  if (field.kind === "dots") paintDots(pixels, field, colorerOf(scale), view, size);
  else paintGrid(canvas, field, scale, view, size);
  return pixels;
}

/** One pixel for each cell, whatever its true size. */
export function paintCells({ columns, rows, values }: Grid, scale: ColorScale): Pixels {
  const colorOf = colorerOf(scale);
  const [width, height] = [columns.positions.length, rows.positions.length];
  const canvas = new Uint32Array(values.length);
  for (let row = 0; row < height; row++) {
    const top = (height - 1 - row) * width;
    for (let column = 0; column < width; column++) {
      canvas[top + column] = colorOf(values[row * width + column]!);
    }
  }
  return new Uint8ClampedArray(canvas.buffer);
}

/** Pixel `i` along an axis shows the bands `[first[i], end[i])`. */
interface Coverage {
  readonly first: Int32Array;
  readonly end: Int32Array;
}

/** The bands whose positions lie in each pixel, or else the one band under its middle. */
function cover(bands: Bands, extent: Extent, pixels: number, canBlend: boolean): Coverage {
  const first = new Int32Array(pixels);
  const end = new Int32Array(pixels);
  for (let pixel = 0; pixel < pixels; pixel++) {
    const from = countUpTo(bands.positions, along(extent, pixel / pixels));
    const to = countUpTo(bands.positions, along(extent, (pixel + 1) / pixels));
    const under = bandAt(bands, along(extent, (pixel + 0.5) / pixels));
    const isBlend = canBlend && to > from;
    first[pixel] = isBlend ? from : Math.max(under, 0);
    end[pixel] = isBlend ? to : under + 1;
  }
  return { first, end };
}

function paintGrid(canvas: Uint32Array, grid: Grid, scale: ColorScale, view: View, size: Size) {
  const { width, height } = size;
  const colorOf = colorerOf(scale);
  const across = cover(grid.columns, view.x, width, !scale.isCategorical);
  const up = cover(grid.rows, view.y, height, !scale.isCategorical);
  for (let line = 0; line < height; line++) {
    const top = (height - 1 - line) * width;
    if (up.first[line] === up.first[line - 1] && up.end[line] === up.end[line - 1]) {
      canvas.copyWithin(top, top + width, top + 2 * width);
    } else {
      const rows: Extent = [up.first[line]!, up.end[line]!];
      paintLine(canvas.subarray(top, top + width), grid, rows, across, colorOf);
    }
  }
}

/** Gives each pixel the mean of those of its cells that have data. */
function paintLine(
  line: Uint32Array,
  grid: Grid,
  rows: Extent,
  across: Coverage,
  colorOf: Colorer,
) {
  const { values } = grid;
  const { first, end } = across;
  const stride = grid.columns.positions.length;
  const [firstRow, endRow] = rows;
  for (let pixel = 0; pixel < line.length; pixel++) {
    let sum = 0;
    let count = 0;
    for (let row = firstRow; row < endRow; row++) {
      for (let column = first[pixel]!; column < end[pixel]!; column++) {
        const value = values[row * stride + column]!;
        if (Number.isNaN(value)) continue;
        sum += value;
        count++;
      }
    }
    line[pixel] = colorOf(sum / count);
  }
}
