import { WindrowError } from "@windrow/core/errors";
import { countOf } from "@windrow/core/wording";
import { extentOf, middleOf, sortedSample } from "../drawing/extents.js";
import {
  type Bands,
  bandAt,
  type Extent,
  type Field,
  spanOf,
  type View,
} from "../drawing/field.js";
import type { Places } from "../summary/places.js";
import { fitLattice, latticeBands, unevenBands } from "./bands.js";

/** Where places go in a picture. It is worked out once, and serves any values of theirs. */
export interface Layout {
  /** The field that shows `values`, which has one for each place. */
  fill(values: Float64Array): Field;
  /** A sentence for each kind of place that is left out. */
  readonly notes: readonly string[];
}

/** The places that are drawn, and their slots among all places. */
interface Points {
  readonly slots: Int32Array;
  readonly x: Float64Array;
  readonly y: Float64Array;
}

const MAX_CELLS = 64_000_000;
/** Whole coordinates on a lattice this small are a grid, however few of its cells have data. */
const SMALL_GRID_CELLS = 10_000;
const MIN_LATTICE_FILL = 0.1;
const MIN_UNEVEN_FILL = 0.6;
/** A stray lies this many times the spread of the middle 80% of places beyond them. */
const STRAY_SPREADS = 10;
const MAX_STRAY_SHARE = 0.05;

/** A grid if the places form one, and dots otherwise. At least one must have a position. */
export function arrange(places: Places): Layout {
  const located = pointsWithin(places, [-Infinity, Infinity], [-Infinity, Infinity]);
  const near = pointsWithin(places, ...strayFences(located));
  const strays = located.slots.length - near.slots.length;
  const points = strays <= Math.max(1, MAX_STRAY_SHARE * places.size) ? near : located;
  const notes = unlocatedNotes(places, located);
  if (points === near && strays > 0) {
    notes.push(`Not shown: ${countOf(strays, "place")} far from the rest.`);
  }
  const bands = findGrid(points);
  return { notes, fill: bands ? gridFiller(places, points, ...bands) : dotFiller(places, points) };
}

/** Always a grid, with every place that has a position. */
export function arrangeAsGrid(places: Places): Layout {
  const points = pointsWithin(places, [-Infinity, Infinity], [-Infinity, Infinity]);
  const [xs, ys] = [distinct(points.x), distinct(points.y)];
  const bands = onLattice(xs, ys, MAX_CELLS) ?? onLines(xs, ys, MAX_CELLS);
  if (!bands) {
    throw new WindrowError(
      "The places are too scattered for one pixel a cell; leave out --bare, or stream with --cell.",
    );
  }
  return { notes: unlocatedNotes(places, points), fill: gridFiller(places, points, ...bands) };
}

function unlocatedNotes(places: Places, located: Points): string[] {
  const count = places.size - located.slots.length;
  return count > 0 ? [`Not shown: ${countOf(count, "sensor")} with no position.`] : [];
}

function pointsWithin(places: Places, [left, right]: Extent, [bottom, top]: Extent): Points {
  const slots = new Int32Array(places.size);
  const [xs, ys] = [new Float64Array(places.size), new Float64Array(places.size)];
  let count = 0;
  for (let slot = 0; slot < places.size; slot++) {
    const x = places.x[slot]!;
    const y = places.y[slot]!;
    if (!(x >= left && x <= right && y >= bottom && y <= top)) continue;
    slots[count] = slot;
    xs[count] = x;
    ys[count++] = y;
  }
  return { slots: slots.subarray(0, count), x: xs.subarray(0, count), y: ys.subarray(0, count) };
}

/** One sensor that reports (0, 0) or 99999 would squeeze all the others into a corner. */
function strayFences(points: Points): [Extent, Extent] {
  const [x, y] = [middleOf(sortedSample(points.x)), middleOf(sortedSample(points.y))];
  const reach = STRAY_SPREADS * Math.max(spanOf(x), spanOf(y)) || Infinity;
  return [
    [x[0] - reach, x[1] + reach],
    [y[0] - reach, y[1] + reach],
  ];
}

function findGrid(points: Points): [Bands, Bands] | undefined {
  const count = points.slots.length;
  const [xs, ys] = [distinct(points.x), distinct(points.y)];
  const areIndices = xs.every(Number.isInteger) && ys.every(Number.isInteger);
  const sharesLines = xs.length < count || ys.length < count || count === 1;
  const maxCells = Math.max(areIndices ? SMALL_GRID_CELLS : 0, count / MIN_LATTICE_FILL);
  // Fitting lines to many scattered places is slow, and bound to fail.
  const isHopeless = xs.length * ys.length > 10 * maxCells;
  if (isHopeless || !(areIndices || sharesLines)) return undefined;
  return onLattice(xs, ys, maxCells) ?? onLines(xs, ys, count / MIN_UNEVEN_FILL);
}

function onLattice(
  xs: Float64Array,
  ys: Float64Array,
  maxCells: number,
): [Bands, Bands] | undefined {
  const [across, up] = [fitLattice(xs), fitLattice(ys)];
  if (!across || !up || across.count * up.count > Math.min(maxCells, MAX_CELLS)) return undefined;
  return [latticeBands(across, xs), latticeBands(up, ys)];
}

function onLines(xs: Float64Array, ys: Float64Array, maxCells: number): [Bands, Bands] | undefined {
  return xs.length * ys.length <= maxCells ? [unevenBands(xs), unevenBands(ys)] : undefined;
}

function distinct(coordinates: Float64Array): Float64Array {
  const seen = new Set<number>();
  for (let at = 0; at < coordinates.length; at++) {
    if (coordinates[at] !== coordinates[at - 1]) seen.add(coordinates[at]!);
  }
  return Float64Array.from(seen).sort();
}

/** Where sensors share a cell, it shows the highest. */
function gridFiller(places: Places, points: Points, columns: Bands, rows: Bands): Layout["fill"] {
  const { slots, x, y } = points;
  const width = columns.positions.length;
  const cells = slots.map((_, at) => bandAt(rows, y[at]!) * width + bandAt(columns, x[at]!));
  return (byPlace) => {
    const values = new Float64Array(width * rows.positions.length).fill(Number.NaN);
    const names = places.names && new Array<string | null>(values.length).fill(null);
    for (let at = 0; at < slots.length; at++) {
      const value = byPlace[slots[at]!]!;
      const cell = cells[at]!;
      if (!Number.isNaN(values[cell]) && !(value > values[cell]!)) continue;
      values[cell] = value;
      if (names) names[cell] = places.names![slots[at]!]!;
    }
    return { kind: "grid", columns, rows, values, names };
  };
}

function dotFiller(places: Places, { slots, x, y }: Points): Layout["fill"] {
  const view = viewAround(extentOf(x), extentOf(y));
  const names = places.names && Array.from(slots, (slot) => places.names![slot]!);
  return (byPlace) => {
    const values = x.map((_, at) => byPlace[slots[at]!]!);
    return { kind: "dots", x, y, view, values, names };
  };
}

/** With a margin, so that no dot is cut by the frame. */
function viewAround(x: Extent, y: Extent): View {
  const pad = (extent: Extent, other: Extent): Extent => {
    const margin = 0.06 * spanOf(extent) || 0.2 * spanOf(other) || 1;
    return [extent[0] - margin, extent[1] + margin];
  };
  return { x: pad(x, y), y: pad(y, x) };
}
