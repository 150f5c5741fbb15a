// A spot is one value of a field, named by its index: a cell of a grid, or a dot.
import {
  along,
  bandAt,
  type Field,
  fractionOf,
  isTimeline,
  type Size,
  type View,
} from "../drawing/field.js";
import { formatPoint } from "../drawing/labels.js";
import { dotRadius } from "../drawing/paint-dots.js";
import type { MapReply } from "../serve/map-codec.js";
import type { PlaceQuery } from "../serve/protocol.js";

export type Point = readonly [x: number, y: number];

/** How far beyond its edge a dot can be pointed at. */
const REACH_PX = 8;

export function positionOf(field: Field, spot: number): Point {
  if (field.kind === "dots") return [field.x[spot]!, field.y[spot]!];
  const width = field.columns.positions.length;
  return [field.columns.positions[spot % width]!, field.rows.positions[Math.floor(spot / width)]!];
}

export function toPixel([x, y]: Point, view: View, { width, height }: Size): Point {
  return [fractionOf(view.x, x) * width, (1 - fractionOf(view.y, y)) * height];
}

export function spotAt(
  field: Field,
  [left, top]: Point,
  view: View,
  size: Size,
): number | undefined {
  if (field.kind === "dots") {
    const reach = dotRadius(field, view, size) + REACH_PX;
    return nearestDot(field, (dot) => {
      const [x, y] = toPixel(positionOf(field, dot), view, size);
      const squared = (x - left) ** 2 + (y - top) ** 2;
      return squared <= reach ** 2 ? squared : Infinity;
    });
  }
  const column = bandAt(field.columns, along(view.x, left / size.width));
  const row = bandAt(field.rows, along(view.y, 1 - top / size.height));
  return column < 0 || row < 0 ? undefined : row * field.columns.positions.length + column;
}

/** The next spot in a direction, such as `[0, 1]` for up. At the edge it is `spot` itself. */
export function neighbourOf(field: Field, spot: number, [right, up]: Point): number {
  if (field.kind === "grid") {
    const [width, height] = [field.columns.positions.length, field.rows.positions.length];
    const column = Math.min(width - 1, Math.max(0, (spot % width) + right));
    const row = Math.min(height - 1, Math.max(0, Math.floor(spot / width) + up));
    return row * width + column;
  }
  const [fromX, fromY] = positionOf(field, spot);
  const nearest = nearestDot(field, (dot) => {
    const [dx, dy] = [field.x[dot]! - fromX, field.y[dot]! - fromY];
    const ahead = dx * right + dy * up;
    return ahead > 0 ? ahead + 2 * Math.abs(dx * up + dy * right) : Infinity;
  });
  return nearest ?? spot;
}

/** Of dots that coincide it takes the highest, which is the one that shows. */
function nearestDot({ values }: Field, distanceOf: (dot: number) => number): number | undefined {
  let nearest: number | undefined;
  let least = Number.MAX_VALUE;
  for (let dot = 0; dot < values.length; dot++) {
    const distance = distanceOf(dot);
    if (distance < least || (distance === least && values[dot]! > values[nearest!]!)) {
      nearest = dot;
      least = distance;
    }
  }
  return nearest;
}

export function placeOf({ field, station }: MapReply, spot: number): PlaceQuery {
  const [x, y] = positionOf(field, spot);
  const sensor = isTimeline(field) ? field.rows.labels?.[y] : field.names?.[spot];
  return station ?? (sensor ? { sensor } : { x, y });
}

export function describePlace(place: PlaceQuery): string {
  return "sensor" in place ? `sensor ${place.sensor}` : formatPoint(place.x, place.y);
}
