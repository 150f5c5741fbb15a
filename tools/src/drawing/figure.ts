import { type Box, drawAxes, drawBackdrop, drawBorder, drawBox, fieldTicks } from "./axes.js";
import type { ColorScale } from "./color-scale.js";
import { type Field, isTimeline, type Size, wholeView } from "./field.js";
import { shorten } from "./labels.js";
import { drawLegend } from "./legend.js";
import { type Content, type Markup, markup } from "./markup.js";
import { plotSize, snapToCells } from "./plot-size.js";
import { CHARACTER_PX, FONT_FAMILY, FONT_PX, THEME } from "./theme.js";
import { widthOf } from "./ticks.js";

interface Heading {
  readonly title: string;
  readonly subtitle: string;
}

export interface FigureContents {
  readonly field: Field;
  readonly scale: ColorScale;
  /** What the colours stand for. */
  readonly label: string;
  readonly heading?: Heading;
  /** Lines to print underneath. */
  readonly notes: readonly string[];
}

/** All of a heat map but the field's own pixels, which go in `plot`. */
export interface Figure extends Size {
  readonly plot: Box;
  /** An SVG document, with `picture` over the plot. */
  draw(picture?: Content): Markup;
}

const MARGIN_PX = 22;
const HEADING_PX = 64;
const TITLE_FONT_PX = 21;
const AXIS_TITLE_PX = 22;
const NOTE_PX = 20;
const MIN_LEGEND_PX = 200;

const MAX_TITLE_LENGTH = 90;

export function layOutFigure(contents: FigureContents, room: Size): Figure {
  const { field, scale, label, heading, notes } = contents;
  const size = snapToCells(field, plotSize(field, room));
  const ticks = fieldTicks(field, wholeView(field), size, room.width);
  const [xTitle, yTitle] = axisTitles(field);
  const left = MARGIN_PX + (yTitle ? AXIS_TITLE_PX : 0) + widthOf(ticks.y) + 9;
  const plot: Box = { ...size, left, top: MARGIN_PX + (heading ? HEADING_PX : 0) };
  const legendPx = Math.max(MIN_LEGEND_PX, plot.height);
  const legend = drawLegend(field, scale, label, legendPx);
  const legendLeft = left + plot.width + 26;
  const bodyBottom = plot.top + Math.max(plot.height + 26 + AXIS_TITLE_PX, legendPx);
  const width = Math.max(legendLeft + legend.width, left + textWidth(contents)) + MARGIN_PX;
  const height = bodyBottom + NOTE_PX * notes.length + MARGIN_PX - 6;
  const draw = (picture?: Content) => markup`<svg xmlns="http://www.w3.org/2000/svg" role="img"
    aria-label="Heat map: ${label}" width="${width}" height="${height}"
    viewBox="0 0 ${width} ${height}" font-family="${FONT_FAMILY}" font-size="${FONT_PX}">
    ${drawBox({ left: 0, top: 0, width, height }, THEME.paper)}
    ${heading && drawHeading(heading, left)}
    ${drawBackdrop(field, plot, ticks)}${picture}${drawBorder(plot)}${drawAxes(plot, ticks)}
    <g fill="${THEME.muted}">
      ${drawAxisTitles(plot, xTitle, yTitle)}
      ${notes.map((note, line) => markup`<text x="${left}" y="${bodyBottom + 14 + NOTE_PX * line}">${note}</text>`)}
    </g>
    <g transform="translate(${legendLeft} ${plot.top})">${legend.svg}</g>
  </svg>`;
  return { width, height, plot, draw };
}

function axisTitles(field: Field): [x: string, y: string] {
  if (isTimeline(field)) return ["window start (UTC)", ""];
  return field.kind === "grid" && field.rows.labels ? ["", ""] : ["x", "y"];
}

function drawAxisTitles({ left, top, width, height }: Box, x: string, y: string): Markup {
  return markup`<text x="${left + width / 2}" y="${top + height + 42}" text-anchor="middle">${x}</text>
    <text x="${MARGIN_PX}" y="${top + height / 2 + 4}">${y}</text>`;
}

function drawHeading({ title, subtitle }: Heading, left: number): Markup {
  return markup`<text x="${left}" y="${MARGIN_PX + 20}" font-size="${TITLE_FONT_PX}"
      font-weight="600" fill="${THEME.text}">${shorten(title, MAX_TITLE_LENGTH)}</text>
    <text x="${left}" y="${MARGIN_PX + 44}" fill="${THEME.muted}">${subtitle}</text>`;
}

function textWidth({ heading, notes }: FigureContents): number {
  const boldTitleRatio = (1.12 * TITLE_FONT_PX) / FONT_PX;
  const title = boldTitleRatio * Math.min(MAX_TITLE_LENGTH, heading?.title.length ?? 0);
  const lines = [heading?.subtitle ?? "", ...notes].map((line) => 0.92 * line.length);
  return Math.ceil(CHARACTER_PX * Math.max(title, ...lines));
}
