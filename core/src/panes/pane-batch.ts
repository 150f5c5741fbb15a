import { hasPositions, type ReadingBatch } from "../columns/batches.js";
import { isConstant } from "../columns/bytes.js";
import { SharedSpace } from "../columns/shared-space.js";
import { gather, lengthened, rankCodes } from "../columns/typed-arrays.js";
import type { PlaceColumns } from "../places/place-columns.js";
import { type FoundSlots, findSlots, type SharedLattice } from "../places/place-index.js";
import { PointIndex } from "../places/point-index.js";
import { groupByPeriod, type Periods } from "../time/group-by-period.js";
import { type Cells, combineReadings } from "./cells/cells.js";
import { type ByQuantity, mapQuantities } from "./quantities.js";
import { sortShuffledGrid } from "./shuffled-grids.js";

/** Readings grouped by pane and ready to be folded. It is plain data, made on any thread. */
export type PaneBatch = RawBatch | CombinedBatch;

/** A row for each reading. It suits panes with many places, which have little to combine. */
export interface RawBatch {
  readonly panes: Periods;
  /** Of each row. */
  readonly places: PlaceColumns;
  readonly found?: FoundSlots | undefined;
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
  /** Whether the latest panes are dense. A batch of few panes is then taken to be more of the same. */
  readonly isDense: boolean;
  readonly lattice?: SharedLattice | undefined;
}

const FEW_PANES = 8;
const NO_POSITIONS = new Float64Array(0);
let zeros = new Int32Array(0);

/** Keeps nothing of `readings`. Raw rows are put in `space`. */
export function toPaneBatch(
  readings: ReadingBatch,
  { paneMs, densePlaces, isDense, lattice }: PaneBatching,
  space = new SharedSpace(),
): PaneBatch {
  const { periods: panes, order } = groupByPeriod(readings.time, paneMs);
  const inOrder = <Values extends Float64Array | Int32Array>(all: Values) =>
    order ? gather(all, order) : all;
  const { x, y, value, sensor } = readings;
  const values: ByQuantity<Float64Array> =
    sensor && hasPositions(readings) ? { value, x, y } : { value };

  const hasFewPanes =
    panes.startMs.length <= Math.max(FEW_PANES, (2 * readings.length) / densePlaces);
  if (!(isDense && hasFewPanes)) {
    const { codes, codeCount, placesOf } = codePlaces(readings);
    const cells = combineReadings(panes, inOrder(codes), codeCount, mapQuantities(values, inOrder));
    const { distinct } = rankCodes(cells.slots, codeCount, cells.slots);
    const provesDense =
      distinct.length >= densePlaces &&
      2 * cells.slots.length >= densePlaces * panes.startMs.length;
    if (!provesDense) return { panes, places: placesOf(distinct), cells };
  }
  if (sensor) {
    const places = namedPlaces(sensor, space.copy(sensor.codes, order));
    return { panes, places, values: mapQuantities(values, (all) => space.copy(all, order)) };
  }
  const byPane = { x: inOrder(x), y: inOrder(y), value: inOrder(value) };
  const rows = sortShuffledGrid(byPane, panes);
  // Sweeps in order are quicker for the index itself to follow.
  const found = rows !== byPane && lattice ? findSlots(lattice, rows) : undefined;
  return {
    panes,
    places: { x: space.copy(rows.x), y: space.copy(rows.y) },
    found: found && {
      ...found,
      ofRows: space.copy(found.ofRows),
      unknownRows: space.copy(found.unknownRows),
    },
    values: { value: space.copy(rows.value) },
  };
}

/** A number for each reading's place, and the way back from such numbers to places. */
function codePlaces({ length, x, y, sensor }: ReadingBatch) {
  if (sensor) {
    return {
      codes: sensor.codes,
      codeCount: sensor.texts.length,
      placesOf: (codes: Int32Array) => namedPlaces(sensor, codes),
    };
  }
  const isLone = isConstant(y) && isConstant(x);
  if (isLone) zeros = lengthened(zeros, length);
  const index = isLone ? undefined : new PointIndex();
  return {
    codes: index?.slotsOf(x, y) ?? zeros.subarray(0, length),
    codeCount: index?.size ?? 1,
    placesOf: (codes: Int32Array) => ({
      x: gather(index?.x ?? x, codes),
      y: gather(index?.y ?? y, codes),
    }),
  };
}

function namedPlaces(
  { texts, packed }: NonNullable<ReadingBatch["sensor"]>,
  codes: Int32Array,
): PlaceColumns {
  return { x: NO_POSITIONS, y: NO_POSITIONS, sensor: { texts: packed ?? texts, codes } };
}
