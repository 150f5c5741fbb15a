import type { ColumnBatch, TextColumn } from "@windrow/core/columns";
import { WindrowError } from "@windrow/core/errors";
import { PlaceIndex } from "@windrow/core/place-index";

export const PLACE_COLUMNS = ["sensor", "x", "y"];

/** `[x, y]`, or a sensor's name. */
export type Place = [x: number, y: number] | string;

/** A sensor is indexed as the point (number of its name, NAMED), which no real point can be. */
export const NAMED = Infinity;

/** Numbers places densely, be they points or named sensors. */
export class Places {
  readonly index = new PlaceIndex();
  readonly names: string[] = [];
  private readonly slotsByName = new Map<string, number>();
  private slots = new Int32Array(0);

  /** The slot of each row, until the next call. `file` is for the error if a row has no place. */
  slotsOf({ length, columns }: ColumnBatch, file: string): Int32Array {
    if (this.slots.length < length) this.slots = new Int32Array(length);
    const slots = this.slots.subarray(0, length);
    const { sensor, x, y } = columns;
    const isPlaced = sensor
      ? this.assignSensors(sensor instanceof Float64Array ? asText(sensor) : sensor, slots)
      : x instanceof Float64Array && y instanceof Float64Array && this.assignPoints(x, y, slots);
    if (isPlaced) return slots;
    throw new WindrowError(`${file} has rows with no place; they need x and y, or a sensor.`);
  }

  placeOf(slot: number): Place {
    const { x, y } = this.index;
    return y[slot] === NAMED ? this.names[x[slot]!]! : [x[slot]!, y[slot]!];
  }

  slotOf(place: Place): number {
    if (typeof place !== "string") return this.index.slotOf(...place);
    let slot = this.slotsByName.get(place);
    if (slot === undefined) {
      slot = this.index.slotOf(this.names.push(place) - 1, NAMED);
      this.slotsByName.set(place, slot);
    }
    return slot;
  }

  private assignPoints(x: Float64Array, y: Float64Array, slots: Int32Array): boolean {
    const { index } = this;
    const knownCount = index.size;
    index.assign(x, y, slots);
    // A null equals no place, so it can only be among the new ones.
    return [index.x, index.y].every((all) => areFinite(all.subarray(knownCount, index.size)));
  }

  private assignSensors({ texts, codes }: TextColumn, slots: Int32Array): boolean {
    const slotsByCode = new Int32Array(texts.length).fill(-1);
    for (let row = 0; row < slots.length; row++) {
      const code = codes[row]!;
      if (code < 0) return false;
      if (slotsByCode[code]! < 0) slotsByCode[code] = this.slotOf(texts[code]!);
      slots[row] = slotsByCode[code]!;
    }
    return true;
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
