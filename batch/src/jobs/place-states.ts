import { bytesOf, countingTo, gather, groupRows } from "@windrow/core/columns";
import { NameIndex, type PlaceColumns, PointIndex } from "@windrow/core/places";
import { type ColumnAggregator, SlotStates } from "@windrow/core/statistics";

/** The states of the places that share an `x`, or of one sensor. */
export interface Strip {
  readonly y: Float64Array;
  /** End to end. */
  readonly states: Float64Array;
}

/** An `x`, or a sensor's name. */
export type StripKey = number | string;

/** A sensor's `y` in its strip. */
export const NAMED = Infinity;

/** A mapper hands on its states when it has this many, which bounds its memory. */
export const MAX_STATES = 2_000_000;

/** An aggregator's state for each point and each named sensor. */
export class PlaceStates {
  private readonly points = new PointIndex();
  private readonly sensors = new NameIndex();
  private readonly pointStates: SlotStates;
  private readonly sensorStates: SlotStates;

  constructor(aggregator: ColumnAggregator) {
    this.pointStates = new SlotStates(aggregator);
    this.sensorStates = new SlotStates(aggregator);
  }

  get size(): number {
    return this.points.size + this.sensors.names.length;
  }

  add({ x, y, sensor }: PlaceColumns, values: Float64Array): void {
    const slots = sensor ? this.sensors.slotsOf(sensor) : this.points.slotsOf(x, y);
    if (sensor) this.sensorStates.reserve(this.sensors.names.length).add(slots, values);
    else this.pointStates.reserve(this.points.size).add(slots, values);
  }

  *strips(): Generator<[StripKey, Strip]> {
    const { x, y, size } = this.points;
    const columns = new PointIndex();
    const columnOfSlot = new Int32Array(size);
    for (let slot = 0; slot < size; slot++) {
      const isAsBefore = slot > 0 && x[slot] === x[slot - 1];
      columnOfSlot[slot] = isAsBefore ? columnOfSlot[slot - 1]! : columns.slotOf(x[slot]!, 0);
    }
    for (const slots of groupRows(columnOfSlot, columns.size)) {
      yield [x[slots[0]!]!, { y: gather(y, slots), states: this.pointStates.statesOf(slots) }];
    }
    for (const [slot, name] of this.sensors.names.entries()) {
      const states = this.sensorStates.statesOf(Int32Array.of(slot));
      yield [name, { y: Float64Array.of(NAMED), states }];
    }
  }
}

/** Joins one or more strips of the same key. It may change them. */
export function mergeStrips(strips: Iterable<Strip>, aggregator: ColumnAggregator): Strip {
  let merged: Strip | undefined;
  for (const strip of strips) merged = merged ? mergeTwo(merged, strip, aggregator) : strip;
  return merged!;
}

function mergeTwo(first: Strip, second: Strip, aggregator: ColumnAggregator): Strip {
  // On a grid, every strip lists the same places in the same order.
  const { y, slots } = haveSamePlaces(first.y, second.y)
    ? { y: first.y, slots: countingTo(first.y.length) }
    : joinPlaces(first.y, second.y);
  const states = new SlotStates(aggregator, first.states).reserve(y.length);
  states.merge(slots, second.states);
  return { y, states: states.all };
}

/** All the places of two strips, the first's first, and the slots among them of the second's. */
function joinPlaces(first: Float64Array, second: Float64Array) {
  const slotsByY = new Map(Array.from(first, (y, slot) => [y, slot]));
  for (const y of second) if (!slotsByY.has(y)) slotsByY.set(y, slotsByY.size);
  const slots = Int32Array.from(second, (y) => slotsByY.get(y)!);
  return { y: Float64Array.from(slotsByY.keys()), slots };
}

export function haveSamePlaces(a: Float64Array, b: Float64Array): boolean {
  return bytesOf(a).equals(bytesOf(b));
}
