import { type ColorScale, colorRange } from "../drawing/color-scale.js";
import { COLORMAP_NAMES, parseColormap } from "../drawing/colormaps.js";
import { extentOf } from "../drawing/extents.js";
import { type Extent, type Field, spanOf } from "../drawing/field.js";
import { withPeak, withUnit } from "../drawing/labels.js";
import { drawRamp } from "../drawing/legend.js";
import { markup } from "../drawing/markup.js";
import { THEME } from "../drawing/theme.js";
import { ticksFor } from "../drawing/ticks.js";
import type { Look } from "../serve/protocol.js";
import { byId, show } from "./dom.js";

const MAX_BAR_PX = 420;
const GAP_KEY_PX = 90;

/** Chooses the colour scale, and shows its legend. */
export class ColorPanel {
  private readonly colormap = byId<HTMLSelectElement>("colormap");
  private readonly top = byId<HTMLInputElement>("top");
  private range: Extent | undefined;

  constructor(
    private readonly look: Look,
    onChange: () => void,
  ) {
    this.colormap.append(...COLORMAP_NAMES.map((name) => new Option(name)));
    this.colormap.value = look.colormap ?? COLORMAP_NAMES[0]!;
    this.top.value = String(look.max ?? "");
    this.colormap.onchange = onChange;
    this.top.oninput = () => {
      this.range = undefined;
      onChange();
    };
    addEventListener("resize", onChange);
  }

  scaleFor(field: Field): ColorScale {
    // Variability starts at 0, and a fixed bottom keeps one window comparable with the next.
    const min = this.look.min ?? 0;
    const max = this.top.valueAsNumber > min ? this.top.valueAsNumber : undefined;
    const wanted = colorRange(field.values, { min, max });
    if (!this.range || !stillServes(this.range, wanted)) this.range = wanted;
    const scale = { palette: parseColormap(this.colormap.value), range: this.range };
    this.showLegend(field, scale);
    return scale;
  }

  private showLegend({ values }: Field, { palette, range }: ColorScale): void {
    const legend = byId("legend");
    const width = Math.min(MAX_BAR_PX, legend.clientWidth - GAP_KEY_PX);
    const marks = ticksFor("x", range, 1.5 * width).map(({ fraction, label }) => {
      const anchor = fraction === 0 ? "start" : "middle";
      return markup`<text x="${fraction * width}" y="27" text-anchor="${anchor}">${label}</text>`;
    });
    const label = withPeak(withUnit("variability", this.look.unit), extentOf(values)[1], range[1]);
    const gaps =
      values.includes(Number.NaN) &&
      markup`<rect x="${width + 18}" width="12" height="12" fill="${THEME.noData}"/>
        <text x="${width + 35}" y="10.5">no data</text>`;
    show(
      legend,
      markup`${label}
      <svg width="${width}" height="30" fill="currentColor" aria-hidden="true">
        ${drawRamp(palette, "right")}<rect width="${width}" height="12" fill="url(#ramp)"/>${marks}${gaps}
      </svg>`,
    );
  }
}

/** A scale that changed with every window would flicker, and hide real changes. */
function stillServes(current: Extent, wanted: Extent): boolean {
  const ratio = spanOf(wanted) / spanOf(current);
  return ratio > 0.4 && ratio < 1.25;
}
