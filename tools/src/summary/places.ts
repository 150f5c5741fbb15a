import { type CodedTexts, countingTo } from "@windrow/core/columns";
import { WindrowError } from "@windrow/core/errors";
import { NameIndex, type PlaceColumns, PointIndex } from "@windrow/core/places";

/** Places by slot. A sensor's `x` and `y` are the last that were seen, and NaN if none was. */
export interface Places {
  readonly size: number;
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
  readonly names?: readonly string[];
}

/** Numbers points or named sensors densely, in the order they are first seen. */
export class PlaceTable {
  private readonly points = new PointIndex();
  private readonly sensors = new NameIndex();
  private readonly positions = { x: [] as number[], y: [] as number[] };

  get size(): number {
    return this.points.size + this.sensors.names.length;
  }

  get places(): Places {
    const { size, points, sensors } = this;
    if (sensors.names.length > 0) return { size, names: sensors.names, ...this.positions };
    return { size, x: points.x.subarray(0, size), y: points.y.subarray(0, size) };
  }

  /** The slot of each row. The array must not be changed, and lasts until the next call. */
  assign({ x, y, sensor }: PlaceColumns): Int32Array {
    const slots = sensor ? this.assignSensors(sensor, x, y) : this.points.slotsOf(x, y);
    if (this.points.size > 0 && this.sensors.names.length > 0) {
      throw new WindrowError("The input mixes named sensors with (x, y) points; draw them apart.");
    }
    return slots;
  }

  /** The slot here of each of another table's places. */
  adopt({ x, y, names }: Places): Int32Array {
    const sensor = names && { texts: names, codes: Int32Array.from(names.keys()) };
    return this.assign({ x: Float64Array.from(x), y: Float64Array.from(y), sensor });
  }

  private assignSensors(sensor: CodedTexts, x: Float64Array, y: Float64Array): Int32Array {
    const { positions } = this;
    const slots = this.sensors.slotsOf(sensor);
    for (let row = 0; row < slots.length; row++) {
      const slot = slots[row]!;
      const isLocated = !Number.isNaN(x[row]! + y[row]!);
      if (!isLocated && slot < positions.x.length) continue;
      positions.x[slot] = isLocated ? x[row]! : Number.NaN;
      positions.y[slot] = isLocated ? y[row]! : Number.NaN;
    }
    return slots;
  }
}

/** The places of several lists, and the slots there of each list's own. The first's are unchanged. */
export function joinPlaces(lists: readonly Places[]): { places: Places; slots: Int32Array[] } {
  const first = lists[0]!;
  // The windows of a full grid list the same points in the same order.
  if (lists.every((list) => list === first || areSamePoints(list, first))) {
    const slots = countingTo(first.size);
    return { places: first, slots: lists.map(() => slots) };
  }
  const table = new PlaceTable();
  const slots = lists.map((list) => table.adopt(list).slice());
  return { places: table.places, slots };
}

function areSamePoints(a: Places, b: Places): boolean {
  if (a.names || b.names || a.size !== b.size) return false;
  for (let slot = 0; slot < a.size; slot++) {
    if (a.x[slot] !== b.x[slot] || a.y[slot] !== b.y[slot]) return false;
  }
  return true;
}

/** Whether a map would say anything: there are several places, and half or more have positions. */
export function canBeMapped(places: Places): boolean {
  return places.size > 1 && (!places.names || 2 * countLocated(places) >= places.size);
}

export function countLocated({ size, x }: Places): number {
  let count = 0;
  for (let slot = 0; slot < size; slot++) if (!Number.isNaN(x[slot])) count++;
  return count;
}
