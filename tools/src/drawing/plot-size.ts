import { type Field, type Size, spanOf, wholeView } from "./field.js";

const MAX_ASPECT = 5;
const NAMED_ROW_PX = 24;
const MIN_TIMELINE_PX = 220;

/** The size to draw a field at, within `room`. A map keeps its true shape unless it is a sliver. */
export function plotSize(field: Field, room: Size): Size {
  if (field.kind === "grid" && field.rows.labels) {
    const wanted = Math.max(MIN_TIMELINE_PX, NAMED_ROW_PX * field.rows.labels.length);
    const width = field.columns.isTime ? room.width : Math.round(room.width / 2);
    return { width, height: Math.min(room.height, wanted) };
  }
  const aspect = Math.min(MAX_ASPECT, Math.max(1 / MAX_ASPECT, aspectOf(field)));
  const width = Math.min(room.width, room.height * aspect);
  return { width: Math.round(width), height: Math.round(width / aspect) };
}

/** Shrinks `size` a little, if that gives every cell of a grid the same whole number of pixels. */
export function snapToCells(field: Field, size: Size): Size {
  if (field.kind === "dots") return size;
  const snap = (lengthPx: number, cells: number) =>
    lengthPx % cells < lengthPx / 4 ? lengthPx - (lengthPx % cells) : lengthPx;
  return {
    width: snap(size.width, field.columns.positions.length),
    height: snap(size.height, field.rows.positions.length),
  };
}

function aspectOf(field: Field): number {
  const { x, y } = wholeView(field);
  const aspect = spanOf(x) / spanOf(y);
  const isSliver = aspect > MAX_ASPECT || aspect < 1 / MAX_ASPECT;
  if (!isSliver) return aspect;
  // The axes probably have different units.
  return field.kind === "grid" ? field.columns.positions.length / field.rows.positions.length : 1.5;
}
