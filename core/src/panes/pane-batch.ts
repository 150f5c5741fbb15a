import { hasPositions, type ReadingBatch } from "../columns/batches.js";
import { SharedSpace } from "../columns/shared-space.js";
import { gather } from "../columns/typed-arrays.js";
import { distinctPlaces } from "../places/distinct-places.js";
import type { PlaceColumns } from "../places/place-columns.js";
import { groupByPeriod, type Periods } from "../time/group-by-period.js";
import { type Cells, combineReadings } from "./cells/cells.js";
import { type ByQuantity, mapQuantities } from "./quantities.js";

/** Readings grouped by pane and ready to be folded. It is plain data, made on any thread. */
export type PaneBatch = RawBatch | CombinedBatch;

/** A row for each reading. It suits panes with many places, which have little to combine. */
export interface RawBatch {
  readonly panes: Periods;
  /** Of each row. */
  readonly places: PlaceColumns;
  readonly values: ByQuantity<Float64Array>;
}

/** A cell for each place in each pane, as a combiner leaves them. */
export interface CombinedBatch {
  readonly panes: Periods;
  /** By the cells' slots, which are this batch's own. */
  readonly places: PlaceColumns;
  readonly cells: Cells;
}

export interface PaneBatching {
  readonly paneMs: number;
  /** Readings of at least this many places, and so many to a pane, are not combined. */
  readonly densePlaces: number;
}

const NO_POSITIONS = new Float64Array(0);

/** Keeps nothing of `readings`. Raw rows are put in `space`. */
export function toPaneBatch(
  readings: ReadingBatch,
  { paneMs, densePlaces }: PaneBatching,
  space = new SharedSpace(),
): PaneBatch {
  const { periods: panes, order } = groupByPeriod(readings.time, paneMs);
  const { x, y, value, sensor } = readings;
  const values: ByQuantity<Float64Array> =
    sensor && hasPositions(readings) ? { value, x, y } : { value };
  const isFull = readings.length >= (densePlaces * panes.startMs.length) / 2;
  const distinct = densePlaces > 0 ? distinctPlaces(readings) : undefined;
  if (!distinct || (isFull && distinct.places.x.length >= densePlaces)) {
    const copy = <Values extends Float64Array | Int32Array>(all: Values) => space.copy(all, order);
    const places = sensor
      ? {
          x: NO_POSITIONS,
          y: NO_POSITIONS,
          sensor: { texts: sensor.packed ?? sensor.texts, codes: copy(sensor.codes) },
        }
      : { x: copy(x), y: copy(y) };
    return { panes, places, values: mapQuantities(values, copy) };
  }
  const inOrder = <Values extends Float64Array | Int32Array>(values: Values) =>
    order ? gather(values, order) : values;

  return {
    panes,
    places: distinct.places,
    cells: combineReadings(panes, inOrder(distinct.slots), mapQuantities(values, inOrder)),
  };
}
