import { WindrowError } from "@windrow/core/errors";
import type { Logger } from "@windrow/core/logger";
import { contains } from "@windrow/core/time";
import { type ColorScale, colorRange } from "../drawing/color-scale.js";
import { categoryPalette } from "../drawing/colormaps.js";
import { extentOf } from "../drawing/extents.js";
import type { Field, Size } from "../drawing/field.js";
import { type FigureContents, layOutFigure } from "../drawing/figure.js";
import { formatPeriod, withUnit } from "../drawing/labels.js";
import { paintCells } from "../drawing/paint.js";
import { arrange, arrangeAsGrid, type Layout } from "../layout/arrange.js";
import { type Overview, overviewOf } from "../layout/map-or-timeline.js";
import { canBeMapped, countLocated, PlaceTable } from "../summary/places.js";
import type { WindowsSummary } from "../summary/summarize-windows.js";
import { readWindow, type WindowSelection } from "../summary/window-rows.js";
import { chooseFrames, encodeAnimation } from "./animation.js";
import { defaultTitle, describeSummary } from "./captions.js";
import { type AnimationFormat, type HeatmapSettings, isAnimated } from "./options.js";
import { type Raster, rasterOf, renderRaster, renderSvg } from "./render.js";

interface Picture extends Size {
  readonly bytes: Uint8Array;
  readonly frames: number;
  readonly notes: readonly string[];
}

const STILL_ROOM: Size = { width: 1000, height: 760 };
const FRAME_ROOM: Size = { width: 720, height: 560 };
/** A larger grid than this is shrunk to fit. */
const MAX_UNSHRUNK_CELLS = 2000;
const MAX_CLUSTERS = 500;

export async function drawPicture(
  selection: WindowSelection,
  found: WindowsSummary,
  settings: HeatmapSettings,
): Promise<Picture> {
  const { format, using, isBare } = settings;
  const { places, figures, windows } = found;
  const canAnimate = windows.startMs.length > 1 && canBeMapped(places);
  if (canAnimate && isAnimated(format)) {
    const layout = isBare ? arrangeAsGrid(places) : arrange(places);
    return drawAnimation(found, layout, { ...settings, format }, selection.logger);
  }
  if (isBare && (canBeMapped(places) || countLocated(places) === places.size)) {
    const { fill, notes } = arrangeAsGrid(places);
    return drawStill({ field: fill(figures[using]!), notes }, found, settings);
  }
  return drawStill(await overviewOf(selection, found, using), found, settings);
}

async function drawStill(
  { field, notes }: Overview,
  found: WindowsSummary,
  settings: HeatmapSettings,
) {
  const { format, palette, limits, unit } = settings;
  const contents: FigureContents = {
    field,
    notes,
    scale: found.hasClusters
      ? clusterScale(field)
      : { palette, range: colorRange(field.values, limits) },
    label: found.hasClusters ? "cluster" : withUnit("variability", unit),
    heading: {
      title: settings.title ?? defaultTitle(field, found, settings.using),
      subtitle: describeSummary(found),
    },
  };
  const room = roomFor(field);
  if (format === "svg") {
    const { width, height } = layOutFigure(contents, room);
    const bytes = Buffer.from((await renderSvg(contents, room)).text);
    return { bytes, width, height, frames: 1, notes };
  }
  const { image, width, height } = render(contents, room, settings);
  const bytes = await image.toFormat(format, { lossless: true }).toBuffer();
  return { bytes, width, height, frames: 1, notes };
}

/** All frames share one colour scale, so that they can be compared. */
async function drawAnimation(
  { places, figures, windows, parts }: WindowsSummary,
  { fill, notes }: Layout,
  settings: HeatmapSettings & { format: AnimationFormat },
  logger: Logger | undefined,
): Promise<Picture> {
  const { palette, limits, title = "Variability", unit } = settings;
  const extremes = new Float64Array(2 * places.size);
  extremes.set(figures.min!);
  extremes.set(figures.max!, places.size);
  const scale = { palette, range: colorRange(extremes, limits) };
  const label = withUnit("variability", unit);
  const table = new PlaceTable();
  table.adopt(places);
  const pixels = settings.isBare
    ? fill(extremes).values.length
    : FRAME_ROOM.width * FRAME_ROOM.height;
  const chosen = chooseFrames(Array.from(windows.startMs), pixels);
  const windowMs = windows.first!.toMs - windows.first!.fromMs;
  const frames: Raster[] = [];
  for (const fromMs of chosen) {
    const own = parts.filter(([, starts]) => contains(starts, fromMs)).map(([part]) => part);
    const field = fill(await readWindow(own, fromMs, table));
    const heading = { title, subtitle: formatPeriod({ fromMs, toMs: fromMs + windowMs }) };
    frames.push(render({ field, scale, label, heading, notes }, FRAME_ROOM, settings));
    logger?.progress?.({
      task: "Drawing",
      done: frames.length,
      total: chosen.length,
      unit: "frame",
    });
  }
  return { ...(await encodeAnimation(frames, settings.format)), frames: frames.length, notes };
}

function render(contents: FigureContents, room: Size, { isBare }: HeatmapSettings): Raster {
  const { field, scale } = contents;
  if (!isBare || field.kind === "dots") return renderRaster(contents, room);
  const size = { width: field.columns.positions.length, height: field.rows.positions.length };
  return rasterOf(paintCells(field, scale), size);
}

function clusterScale({ values }: Field): ColorScale {
  const [first, last] = extentOf(values);
  if (!(last - first < MAX_CLUSTERS)) {
    throw new WindrowError(
      `Colours cannot tell more than ${MAX_CLUSTERS} clusters apart; run kmeans with a smaller -k.`,
    );
  }
  const palette = categoryPalette(last - first + 1);
  return { palette, range: [first, last + 1], isCategorical: true };
}

/** Enough for a pixel a cell, within reason. */
function roomFor(field: Field): Size {
  if (field.kind === "dots" || field.rows.labels) return STILL_ROOM;
  const fit = (roomPx: number, cells: number) =>
    Math.max(roomPx, Math.min(cells, MAX_UNSHRUNK_CELLS));
  return {
    width: fit(STILL_ROOM.width, field.columns.positions.length),
    height: fit(STILL_ROOM.height, field.rows.positions.length),
  };
}
