import type { ColumnBatch, TextColumn } from "@windrow/core/columns";
import { WindrowError } from "@windrow/core/errors";
import { NameIndex, PointIndex } from "@windrow/core/places";

export const PLACE_COLUMNS = ["sensor", "x", "y"];

/** `[x, y]`, or a sensor's name. */
export type Place = [x: number, y: number] | string;

/** A sensor is indexed as the point (number of its name, NAMED), which no real point can be. */
export const NAMED = Infinity;

/** Numbers places densely, be they points or named sensors. */
export class Places {
  readonly index = new PointIndex();
  private readonly sensors = new NameIndex();
  readonly names: readonly string[] = this.sensors.names;

  /** The slot of each row, until the next call. `file` is for the error if a row has no place. */
  slotsOf({ columns: { sensor, x, y } }: ColumnBatch, file: string): Int32Array {
    const slots = sensor
      ? this.sensorSlots(sensor instanceof Float64Array ? asText(sensor) : sensor)
      : x instanceof Float64Array && y instanceof Float64Array && this.pointSlots(x, y);
    if (slots) return slots;
    throw new WindrowError(`${file} has rows with no place; they need x and y, or a sensor.`);
  }

  placeOf(slot: number): Place {
    const { x, y } = this.index;
    return y[slot] === NAMED ? this.names[x[slot]!]! : [x[slot]!, y[slot]!];
  }

  slotOf(place: Place): number {
    if (typeof place !== "string") return this.index.slotOf(...place);
    return this.index.slotOf(this.sensors.slotOf(place), NAMED);
  }

  /** Valid until the next call. Undefined if a row has no place. */
  pointSlots(x: Float64Array, y: Float64Array): Int32Array | undefined {
    const { index } = this;
    const knownCount = index.size;
    const slots = index.slotsOf(x, y);
    // A null equals no place, so it can only be among the new ones.
    const isFine = [index.x, index.y].every((all) =>
      areFinite(all.subarray(knownCount, index.size)),
    );
    return isFine ? slots : undefined;
  }

  private sensorSlots(sensor: TextColumn): Int32Array | undefined {
    if (sensor.codes.includes(-1)) return undefined;
    const numbers = new Float64Array(this.sensors.slotsOf(sensor));
    return this.index.slotsOf(numbers, new Float64Array(numbers.length).fill(NAMED));
  }
}

function areFinite(values: Float64Array): boolean {
  for (let row = 0; row < values.length; row++) if (!Number.isFinite(values[row])) return false;
  return true;
}

/** For other programs' files, in which sensors are numbered. */
function asText(numbers: Float64Array): TextColumn {
  const codes = Int32Array.from(numbers, (number, row) => (Number.isNaN(number) ? -1 : row));
  return { texts: Array.from(numbers, String), codes };
}
