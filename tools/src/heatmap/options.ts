import { extname } from "node:path";
import { UsageError } from "@windrow/core/errors";
import type { Logger } from "@windrow/core/logger";
import { parseSummary, type Summary } from "@windrow/core/statistics";
import { type Instant, parseInstant, parseTimeRange, type TimeRange } from "@windrow/core/time";
import type { Limits } from "../drawing/color-scale.js";
import { type ColormapName, type Palette, parseColormap } from "../drawing/colormaps.js";

/** What a heat map and a report have in common. */
export interface PictureOptions {
  /** Only windows that start at or after this time. */
  readonly from?: Instant;
  /** Only windows that start before this time. */
  readonly to?: Instant;
  readonly title?: string;
  /** The unit of the readings, such as `m/s`. */
  readonly unit?: string;
  /** `inferno` unless given. */
  readonly colormap?: ColormapName;
  /** The value at the bottom of the colour bar. By default the least that is no outlier. */
  readonly min?: number;
  /** The value at the top of the colour bar. By default the greatest that is no outlier. */
  readonly max?: number;
}

export interface HeatmapOptions extends PictureOptions {
  /** Lakes, folders, globs or files: window parts, or the output of `combine` or `kmeans`. */
  readonly inputs: string | readonly string[];
  /** A `.png` or `.svg` for one picture; a `.gif` or `.webp` for an animation over windows. */
  readonly out: string;
  /** Only the latest window that holds this time. */
  readonly at?: Instant;
  /** How a place's windows become one value. `mean` unless given. */
  readonly using?: Summary;
  /** One pixel a cell, with no title, axes or colour bar. A cell with no data is transparent. */
  readonly bare?: boolean;
  /** Told of places that the picture leaves out. */
  readonly logger?: Logger;
}

export interface PictureSettings {
  readonly starts: TimeRange;
  readonly title: string | undefined;
  readonly unit: string | undefined;
  readonly palette: Palette;
  readonly limits: Limits;
}

const FORMATS = ["png", "svg", "gif", "webp"] as const;

export interface HeatmapSettings extends PictureSettings {
  readonly format: (typeof FORMATS)[number];
  readonly atMs: number | undefined;
  readonly using: Summary;
  readonly isBare: boolean;
}

export type AnimationFormat = "gif" | "webp";

export function isAnimated(format: HeatmapSettings["format"]): format is AnimationFormat {
  return format === "gif" || format === "webp";
}

export function parsePictureOptions(options: PictureOptions): PictureSettings {
  const { title, unit, min, max } = options;
  if (![min ?? 0, max ?? 0].every(Number.isFinite)) {
    throw new UsageError("--min and --max must be finite numbers.");
  }
  if ((min ?? -Infinity) >= (max ?? Infinity)) {
    throw new UsageError("--min must be less than --max.");
  }
  const palette = parseColormap(options.colormap);
  return { starts: parseTimeRange(options), title, unit, palette, limits: { min, max } };
}

export function parseHeatmapOptions(options: HeatmapOptions): HeatmapSettings {
  const { inputs, out, at, from, to, bare = false } = options;
  if (inputs.length === 0) throw new UsageError("Give a lake or part files to draw.");
  const format = FORMATS.find((name) => extname(out).toLowerCase() === `.${name}`);
  if (!format) {
    throw new UsageError(
      `--out is "${out}"; end it in .png or .svg, or in .gif or .webp for an animation.`,
    );
  }
  if (bare && format === "svg") throw new UsageError("--bare makes pixels; end --out in .png.");
  if (at !== undefined && (from ?? to) !== undefined) {
    throw new UsageError("--at picks one window, so it cannot go with --from or --to.");
  }
  return {
    ...parsePictureOptions(options),
    format,
    atMs: at === undefined ? undefined : parseInstant(at, "--at"),
    using: parseSummary(options.using),
    isBare: bare,
  };
}
