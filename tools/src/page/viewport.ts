import { select } from "d3-selection";
import { type ZoomTransform, zoom, zoomIdentity, zoomTransform } from "d3-zoom";
import { along, type Size, type View } from "../drawing/field.js";
import type { Point } from "./hit-test.js";

const MAX_ZOOM = 2000;

/** Which part of the map is in sight. The wheel, a drag, a pinch and a double click change it. */
export class Viewport {
  private readonly behaviour = zoom<HTMLElement, unknown>().scaleExtent([1, MAX_ZOOM]).duration(0);
  private size: Size = { width: 1, height: 1 };

  constructor(
    private readonly element: HTMLElement,
    onChange: () => void,
  ) {
    select(element).call(this.behaviour.clickDistance(4).on("zoom", onChange));
  }

  /** Keeps the same part in sight. */
  resize(size: Size): void {
    const { width, height } = this.size;
    if (size.width === width && size.height === height) return;
    this.size = size;
    const extent: [[number, number], [number, number]] = [
      [0, 0],
      [size.width, size.height],
    ];
    this.behaviour.extent(extent).translateExtent(extent);
    const { x, y, k } = zoomTransform(this.element);
    this.set(zoomIdentity.translate((x * size.width) / width, (y * size.height) / height).scale(k));
  }

  viewOf(whole: View): View {
    const { width, height } = this.size;
    const transform = zoomTransform(this.element);
    const xAt = (left: number) => along(whole.x, transform.invertX(left) / width);
    const yAt = (top: number) => along(whole.y, 1 - transform.invertY(top) / height);
    return { x: [xAt(0), xAt(width)], y: [yAt(height), yAt(0)] };
  }

  zoomBy(factor: number): void {
    this.behaviour.scaleBy(select(this.element), factor);
  }

  /** Moves the view right and down by so many pixels. */
  panBy([right, down]: Point): void {
    const { k } = zoomTransform(this.element);
    this.behaviour.translateBy(select(this.element), -right / k, -down / k);
  }

  reset(): void {
    this.set(zoomIdentity);
  }

  private set(transform: ZoomTransform): void {
    this.behaviour.transform(select(this.element), transform);
  }
}
