import { UsageError } from "@windrow/core/errors";
import * as chromatic from "d3-scale-chromatic";

/** Black, red, yellow, white, with the break points of matplotlib's map of the same name. */
function interpolateHot(fraction: number): string {
  const ramp = (from: number, to: number) =>
    Math.round(255 * Math.min(1, Math.max(0, (fraction - from) / (to - from))));
  return `rgb(${ramp(-0.016, 0.365)}, ${ramp(0.365, 0.746)}, ${ramp(0.746, 1)})`;
}

// Spelled out, so that the shipped types need none of d3's.
export type ColormapName = "inferno" | "viridis" | "magma" | "plasma" | "cividis" | "turbo" | "hot";

const COLORMAPS: Record<ColormapName, (fraction: number) => string> = {
  inferno: chromatic.interpolateInferno,
  viridis: chromatic.interpolateViridis,
  magma: chromatic.interpolateMagma,
  plasma: chromatic.interpolatePlasma,
  cividis: chromatic.interpolateCividis,
  turbo: chromatic.interpolateTurbo,
  hot: interpolateHot,
};

export const COLORMAP_NAMES = Object.keys(COLORMAPS) as ColormapName[];

/** CSS colours, as `#rrggbb` or `rgb(r, g, b)`. */
export type Palette = readonly string[];

/** RGBA, row by row from the top. Transparent where there is no data. */
export type Pixels = Uint8ClampedArray<ArrayBuffer>;

const RAMP_STEPS = 256;

export function parseColormap(name = "inferno"): Palette {
  if (!Object.hasOwn(COLORMAPS, name)) {
    throw new UsageError(`--colormap is "${name}"; choose one of ${COLORMAP_NAMES.join(", ")}.`);
  }
  const interpolate = COLORMAPS[name as ColormapName];
  return Array.from({ length: RAMP_STEPS }, (_, step) => interpolate(step / (RAMP_STEPS - 1)));
}

/** Colours that suggest no order. */
export function categoryPalette(count: number): Palette {
  const { schemeObservable10, schemePaired, schemeDark2 } = chromatic;
  const schemes = [schemeObservable10, [...schemePaired, ...schemeDark2]];
  const scheme = schemes.find(({ length }) => count <= length);
  if (scheme) return scheme.slice(0, count);
  const goldenTurn = (Math.sqrt(5) - 1) / 2;
  return Array.from({ length: count }, (_, at) => chromatic.interpolateRainbow(at * goldenTurn));
}

/** Opaque pixels, each with its bytes in the order red, green, blue, alpha. */
export function toPixels(palette: Palette): Uint32Array {
  const bytes = palette.flatMap((color) => {
    const channels = color.startsWith("#")
      ? color.match(/\w\w/g)!.map((hex) => Number.parseInt(hex, 16))
      : color.match(/\d+/g)!.map(Number);
    return [...channels, 255];
  });
  return new Uint32Array(Uint8Array.from(bytes).buffer);
}
