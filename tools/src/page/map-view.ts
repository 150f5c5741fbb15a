import { type Box, drawAxes, drawBackdrop, drawBorder, fieldTicks } from "../drawing/axes.js";
import type { ColorScale } from "../drawing/color-scale.js";
import { type Field, type View, wholeView } from "../drawing/field.js";
import { markup } from "../drawing/markup.js";
import { paint } from "../drawing/paint.js";
import { plotSize } from "../drawing/plot-size.js";
import { widthOf } from "../drawing/ticks.js";
import { byId, place, show } from "./dom.js";
import { Viewport } from "./viewport.js";

/** What is on screen. */
export interface Scene {
  readonly field: Field;
  readonly view: View;
  readonly plot: Box;
}

const AXIS_PX = 26;
/** More than this cannot be painted within a frame. */
const MAX_PAINTED_PIXELS = 1_500_000;

/** The heat map and its axes. */
export class MapView {
  readonly canvas = byId<HTMLCanvasElement>("map");
  readonly viewport = new Viewport(this.canvas, () => this.drawSoon());
  private readonly stage = byId("stage");
  private contents: { field: Field; scale: ColorScale } | undefined;
  private isDrawDue = false;

  constructor(private readonly onDrawn: (scene: Scene) => void) {
    new ResizeObserver(() => this.drawSoon()).observe(this.stage);
  }

  show(field: Field, scale: ColorScale): void {
    this.contents = { field, scale };
    this.draw();
  }

  private drawSoon(): void {
    if (this.isDrawDue) return;
    this.isDrawDue = true;
    requestAnimationFrame(() => {
      this.draw();
      this.isDrawDue = false;
    });
  }

  private draw(): void {
    if (!this.contents || this.stage.clientWidth === 0) return;
    const { field, scale } = this.contents;
    const plot = this.plotFor(field);
    place(this.canvas, plot);
    this.viewport.resize(plot);
    const view = this.viewport.viewOf(wholeView(field));
    const ticks = fieldTicks(field, view, plot, this.stage.clientWidth);
    const frame = [drawBackdrop(field, plot, ticks), drawBorder(plot), drawAxes(plot, ticks)];
    show(byId("frame"), markup`${frame}`);

    const affordable = Math.sqrt(MAX_PAINTED_PIXELS / (plot.width * plot.height));
    const density = Math.min(devicePixelRatio, Math.max(1, affordable));
    const [width, height] = [Math.round(density * plot.width), Math.round(density * plot.height)];
    const image = new ImageData(paint(field, scale, view, { width, height }), width);
    if (this.canvas.width !== width) this.canvas.width = width;
    if (this.canvas.height !== height) this.canvas.height = height;
    this.canvas.getContext("2d")!.putImageData(image, 0, 0);
    this.onDrawn({ field, view, plot });
  }

  /** In the middle of the stage, with room for the labels of the whole view. */
  private plotFor(field: Field): Box {
    const { clientWidth, clientHeight } = this.stage;
    const height = clientHeight - AXIS_PX - 6;
    const ticks = fieldTicks(field, wholeView(field), { width: clientWidth, height }, clientWidth);
    const labelsPx = widthOf(ticks.y) + 12;
    const room = { width: Math.max(40, clientWidth - labelsPx - 10), height };
    const size = plotSize(field, room);
    return {
      ...size,
      left: labelsPx + Math.floor((room.width - size.width) / 2),
      top: 4 + Math.floor((room.height - size.height) / 2),
    };
  }
}
