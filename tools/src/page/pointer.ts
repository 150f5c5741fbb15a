import { bandAt, type Grid, isTimeline } from "../drawing/field.js";
import { type Markup, markup } from "../drawing/markup.js";
import { dotRadius } from "../drawing/paint-dots.js";
import { THEME } from "../drawing/theme.js";
import { byId, place, show } from "./dom.js";
import { neighbourOf, type Point, positionOf, spotAt, toPixel } from "./hit-test.js";
import type { MapView, Scene } from "./map-view.js";

interface PointerListener {
  describe(spot: number): Markup;
  pick(spot: number): void;
}

const DIRECTIONS: Readonly<Record<string, Point>> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};
const PAN_PX = 60;
const ZOOM_STEP = 2;
const MIN_MARK_PX = 9;

/** Points at places, by mouse, finger or keyboard, and marks them over the map. */
export class Pointer {
  private readonly readout = byId("readout");
  private scene: Scene | undefined;
  /** Where the mouse is, in the map's pixels. The spot under it changes as the map moves. */
  private mouse: Point | undefined;
  private pointed: number | undefined;
  private picked: Point | undefined;
  private shownMs = Number.NaN;

  constructor(
    private readonly map: MapView,
    private readonly listener: PointerListener,
  ) {
    const { canvas, viewport } = map;
    canvas.addEventListener("pointermove", (event) => this.pointAt([event.offsetX, event.offsetY]));
    canvas.addEventListener("pointerleave", () => this.pointAt(undefined));
    canvas.addEventListener("blur", () => this.pointAt(undefined));
    canvas.addEventListener("click", (event) => {
      this.pointAt([event.offsetX, event.offsetY]);
      this.pick();
    });
    canvas.addEventListener("keydown", (event) => {
      const isShortcut = event.ctrlKey || event.metaKey || event.altKey;
      if (!isShortcut && this.press(event)) event.preventDefault();
    });
    byId("zoom-in").onclick = () => viewport.zoomBy(ZOOM_STEP);
    byId("zoom-out").onclick = () => viewport.zoomBy(1 / ZOOM_STEP);
    byId("zoom-reset").onclick = () => viewport.reset();
  }

  follow(scene: Scene): void {
    if (scene.field.values.length !== this.scene?.field.values.length) this.pointed = undefined;
    this.scene = scene;
    if (this.mouse) this.pointAt(this.mouse);
    else this.draw();
  }

  /** A timeline marks the column of the window that is shown. */
  markWindow(startMs: number): void {
    this.shownMs = startMs;
    this.draw();
  }

  private pointAt(mouse: Point | undefined): void {
    const { scene } = this;
    this.mouse = mouse;
    this.pointed = mouse && scene && spotAt(scene.field, mouse, scene.view, scene.plot);
    this.draw();
  }

  private pick(): void {
    if (!this.scene || this.pointed === undefined) return;
    this.picked = positionOf(this.scene.field, this.pointed);
    this.listener.pick(this.pointed);
    this.draw();
  }

  /** False for a key that means nothing here. */
  private press({ key, shiftKey }: KeyboardEvent): boolean {
    const { viewport } = this.map;
    const direction = DIRECTIONS[key];
    if (direction && shiftKey) viewport.panBy([PAN_PX * direction[0], -PAN_PX * direction[1]]);
    else if (direction) this.step(direction);
    else if (key === "+" || key === "=") viewport.zoomBy(ZOOM_STEP);
    else if (key === "-") viewport.zoomBy(1 / ZOOM_STEP);
    else if (key === "0") viewport.reset();
    else if (key === "Enter" || key === " ") this.pick();
    else return false;
    return true;
  }

  /** The first step goes to the middle of the view. The view follows a step out of it. */
  private step(direction: Point): void {
    if (!this.scene) return;
    const { field, view, plot } = this.scene;
    const [middleX, middleY] = [plot.width / 2, plot.height / 2];
    this.mouse = undefined;
    this.pointed =
      this.pointed === undefined
        ? (spotAt(field, [middleX, middleY], view, plot) ?? 0)
        : neighbourOf(field, this.pointed, direction);
    const [x, y] = toPixel(positionOf(field, this.pointed), view, plot);
    const isInSight = x >= 0 && x <= plot.width && y >= 0 && y <= plot.height;
    if (!isInSight) this.map.viewport.panBy([x - middleX, y - middleY]);
    this.draw();
  }

  private draw(): void {
    const { scene, pointed, picked } = this;
    if (!scene) return;
    const at = pointed === undefined ? undefined : positionOf(scene.field, pointed);
    const marks = [picked, at].map((position) => position && drawMark(scene, position));
    const column = isTimeline(scene.field) && drawColumn(scene, scene.field, this.shownMs);
    place(byId<SVGElement>("marks"), scene.plot);
    show(byId("marks"), markup`${column}${marks}`);
    this.readout.hidden = !at;
    if (at) this.showReadout(scene, at, this.listener.describe(pointed!));
  }

  private showReadout({ view, plot }: Scene, position: Point, text: Markup): void {
    const { readout } = this;
    show(readout, text);
    const [x, y] = this.mouse ?? toPixel(position, view, plot);
    const rightmost = readout.parentElement!.clientWidth - readout.offsetWidth;
    const left = plot.left + x - readout.offsetWidth / 2;
    readout.style.left = `${Math.max(0, Math.min(rightmost, left))}px`;
    readout.style.top = `${plot.top + y - readout.offsetHeight - 16}px`;
  }
}

function drawMark({ field, view, plot }: Scene, position: Point): Markup {
  const [x, y] = toPixel(position, view, plot);
  if (field.kind === "dots") {
    return outline(markup`circle cx="${x}" cy="${y}" r="${dotRadius(field, view, plot) + 4}"`);
  }
  const [column, row] = [bandAt(field.columns, position[0]), bandAt(field.rows, position[1])];
  if (column < 0 || row < 0) return markup``;
  const [xs, ys] = [field.columns.edges, field.rows.edges];
  const [left, top] = toPixel([xs[column]!, ys[row + 1]!], view, plot);
  const [right, bottom] = toPixel([xs[column + 1]!, ys[row]!], view, plot);
  const [width, height] = [
    Math.max(MIN_MARK_PX, right - left),
    Math.max(MIN_MARK_PX, bottom - top),
  ];
  return outline(markup`rect x="${(left + right - width) / 2}" y="${(top + bottom - height) / 2}"
    width="${width}" height="${height}"`);
}

function drawColumn({ view, plot }: Scene, { columns }: Grid, startMs: number): Markup | false {
  const middleMs = columns.positions[bandAt(columns, startMs)];
  if (middleMs === undefined) return false;
  return outline(markup`path d="M${toPixel([middleMs, 0], view, plot)[0]} 0v${plot.height}"`);
}

/** Light on dark, so that it shows on any colour. */
function outline(shape: Markup): Markup {
  return markup`<${shape} fill="none" stroke="${THEME.text}" stroke-width="3.5"/>
    <${shape} fill="none" stroke="${THEME.paper}" stroke-width="1.5"/>`;
}
