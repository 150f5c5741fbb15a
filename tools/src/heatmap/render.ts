import sharp, { type Sharp } from "sharp";
import type { Pixels } from "../drawing/colormaps.js";
import { type Size, wholeView } from "../drawing/field.js";
import { type FigureContents, layOutFigure } from "../drawing/figure.js";
import { type Markup, markup } from "../drawing/markup.js";
import { paint } from "../drawing/paint.js";

/** An image that is still to be encoded. */
export interface Raster extends Size {
  readonly image: Sharp;
}

export function rasterOf(pixels: Pixels | Buffer, { width, height }: Size): Raster {
  const raw = { width, height, channels: 4 } as const;
  return { width, height, image: sharp(pixels, { raw, limitInputPixels: false }) };
}

export function renderRaster(contents: FigureContents, room: Size): Raster {
  const { field, scale } = contents;
  const { width, height, plot, draw } = layOutFigure(contents, room);
  const input = Buffer.from(paint(field, scale, wholeView(field), plot).buffer);
  const raw = { width: plot.width, height: plot.height, channels: 4 } as const;
  const frame = sharp(Buffer.from(draw().text));
  return {
    width,
    height,
    image: frame.composite([{ input, raw, left: plot.left, top: plot.top }]),
  };
}

/** Text and axes stay sharp at any size. The field is a PNG inside it. */
export async function renderSvg(contents: FigureContents, room: Size): Promise<Markup> {
  const { field, scale } = contents;
  const { plot, draw } = layOutFigure(contents, room);
  // Dots are round, so they gain from the pixels of a dense screen or a printer.
  const density = field.kind === "dots" ? 2 : 1;
  const size = { width: density * plot.width, height: density * plot.height };
  const { image } = rasterOf(paint(field, scale, wholeView(field), size), size);
  const png = await image.png().toBuffer();
  return draw(markup`<image x="${plot.left}" y="${plot.top}" width="${plot.width}"
    height="${plot.height}" href="data:image/png;base64,${png.toString("base64")}"/>`);
}
