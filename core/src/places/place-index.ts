import { randomUUID } from "node:crypto";
import { countTexts, type PackedTexts, slicePacked, TextPacker } from "../columns/packed-texts.js";
import { gather, lengthened } from "../columns/typed-arrays.js";
import { findInLattice, type LatticeView } from "./lattice-view.js";
import { NameIndex } from "./name-index.js";
import type { PlaceColumns } from "./place-columns.js";
import { PointIndex } from "./point-index.js";

/** Consecutive slots' places. */
export type PlaceRange = {
  /** Ranges with the same key have the same places. */
  readonly key: string;
} & ({ readonly x: Float64Array; readonly y: Float64Array } | { readonly sensors: PackedTexts });

/** Whether a lake's places are `(x, y)` points or named sensors. */
export type PlaceKind = "point" | "sensor";

export interface Slots {
  readonly ofRows: Int32Array;
  /** True if each row is known to have the slot after that of the row before. */
  readonly areConsecutive: boolean;
  /** Every slot is below it. */
  readonly slotCount: number;
}

/** Lets another thread look places up for an index. */
export interface SharedLattice {
  readonly indexId: string;
  readonly view: LatticeView;
}

/** The slots that another thread found. */
export interface FoundSlots {
  readonly indexId: string;
  readonly ofRows: Int32Array;
  /** The rows that it did not find. */
  readonly unknownRows: Int32Array;
}

/** `[x, y]`, or a sensor's name. */
export type Place = [x: number, y: number] | string;

/** Gives each place a dense slot number, in the order they are first seen. */
export interface PlaceIndex {
  readonly size: number;
  readonly lattice?: SharedLattice | undefined;
  /** The slot of each row's place, until the next call. */
  slotsOf(rows: PlaceColumns, found?: FoundSlots): Slots;
  slotOf(place: Place): number;
  placeOf(slot: number): Place;
  range(firstSlot: number, endSlot: number): PlaceRange;
}

export function placeIndex(kind: PlaceKind): PlaceIndex {
  return kind === "point" ? new Points() : new Sensors();
}

/** The axes are copied with each task, and only the cells are shared. */
const MAX_SHARED_AXES = 1 << 15;

const [unknownX, unknownY] = [new Float64Array(4096), new Float64Array(4096)];
let foundSlots = new Int32Array(0);
let unknownRows = new Int32Array(0);

/** On any thread. The arrays last until the next call. */
export function findSlots({ indexId, view }: SharedLattice, { x, y }: PlaceColumns): FoundSlots {
  foundSlots = lengthened(foundSlots, x.length);
  unknownRows = lengthened(unknownRows, x.length);
  let unknownCount = 0;
  for (let row = 0; row < x.length; row++) {
    row = findInLattice(view, x, y, foundSlots, row, x.length);
    if (row < x.length) unknownRows[unknownCount++] = row;
  }
  return {
    indexId,
    ofRows: foundSlots.subarray(0, x.length),
    unknownRows: unknownRows.subarray(0, unknownCount),
  };
}

class Points implements PlaceIndex {
  private readonly index = new PointIndex();
  private readonly id = randomUUID();

  get size(): number {
    return this.index.size;
  }

  get lattice(): SharedLattice | undefined {
    const view = this.index.lattice;
    const isSmall = view && view.columns.values.length + view.rows.values.length <= MAX_SHARED_AXES;
    return isSmall ? { indexId: this.id, view } : undefined;
  }

  slotsOf({ x, y }: PlaceColumns, found?: FoundSlots): Slots {
    if (found?.indexId === this.id) {
      const { ofRows, unknownRows: rows } = found;
      for (let first = 0; first < rows.length; first += unknownX.length) {
        const some = rows.subarray(first, first + unknownX.length);
        const slots = this.index.slotsOf(
          gather(x, some, unknownX.subarray(0, some.length)),
          gather(y, some, unknownY.subarray(0, some.length)),
        );
        for (let at = 0; at < slots.length; at++) ofRows[some[at]!] = slots[at]!;
      }
      return { ofRows, areConsecutive: false, slotCount: this.size };
    }
    return {
      ofRows: this.index.slotsOf(x, y),
      areConsecutive: this.index.wereConsecutive,
      slotCount: this.size,
    };
  }

  slotOf([x, y]: [x: number, y: number]): number {
    return this.index.slotOf(x, y);
  }

  placeOf(slot: number): Place {
    return [this.index.x[slot]!, this.index.y[slot]!];
  }

  range(firstSlot: number, endSlot: number): PlaceRange {
    const { x, y } = this.index;
    const key = `${this.id} ${firstSlot} ${endSlot}`;
    return { key, x: x.subarray(firstSlot, endSlot), y: y.subarray(firstSlot, endSlot) };
  }
}

class Sensors implements PlaceIndex {
  private readonly index = new NameIndex();
  private readonly packer = new TextPacker();
  private slots = new Int32Array(0);

  get size(): number {
    return this.index.names.length;
  }

  slotsOf({ sensor }: PlaceColumns): Slots {
    const { length } = sensor!.codes;
    this.slots = lengthened(this.slots, length);
    return {
      ofRows: this.index.slotsOf(sensor!, this.slots.subarray(0, length)),
      areConsecutive: false,
      slotCount: this.size,
    };
  }

  slotOf(name: string): number {
    return this.index.slotOf(name);
  }

  placeOf(slot: number): Place {
    return this.index.names[slot]!;
  }

  range(firstSlot: number, endSlot: number): PlaceRange {
    const sensors = slicePacked(this.packer.pack(this.index.names), firstSlot, endSlot);
    return { key: `${sensors.id} to ${endSlot}`, sensors };
  }
}

export function countPlaces(range: PlaceRange): number {
  return "sensors" in range ? countTexts(range.sensors) : range.x.length;
}
