import { randomUUID } from "node:crypto";
import { WindrowError } from "@windrow/core/errors";
import { NameIndex } from "@windrow/core/name-index";
import { type PackedTexts, slicePacked, TextPacker } from "@windrow/core/packed-texts";
import { PlaceIndex } from "@windrow/core/place-index";
import { formatCount } from "@windrow/core/wording";
import type { PlaceKind } from "@windrow/sinks/lake/schemas";
import type { PaneBatch } from "./pane-batch.js";

const MAX_OPEN_PLACES = 16_000_000;

/** Consecutive slots' places. */
export type PlaceRange = {
  /** Ranges with the same key have the same places. */
  readonly key: string;
} & ({ readonly x: Float64Array; readonly y: Float64Array } | { readonly sensors: PackedTexts });

export interface Slots {
  readonly ofRows: Int32Array;
  /** True if each row is known to have the slot after that of the row before. */
  readonly areConsecutive: boolean;
}

/** Gives each place a dense slot number, by which panes know it. */
export interface OpenPlaces {
  readonly size: number;
  /** The slot of each row's place, until the next call. */
  slotsOf(batch: PaneBatch): Slots;
  range(firstSlot: number, endSlot: number): PlaceRange;
}

export function openPlaces(kind: PlaceKind): OpenPlaces {
  return kind === "point" ? new Points() : new Sensors();
}

class Points implements OpenPlaces {
  private readonly index = new PlaceIndex();
  private readonly id = randomUUID();

  get size(): number {
    return this.index.size;
  }

  slotsOf({ x, y }: PaneBatch): Slots {
    const ofRows = this.index.slotsOf(x, y);
    checkLimit(this.size, "snap jittering coordinates to a grid with --cell");
    return { ofRows, areConsecutive: this.index.wereConsecutive };
  }

  range(firstSlot: number, endSlot: number): PlaceRange {
    const { x, y } = this.index;
    const key = `${this.id} ${firstSlot} ${endSlot}`;
    return { key, x: x.subarray(firstSlot, endSlot), y: y.subarray(firstSlot, endSlot) };
  }
}

class Sensors implements OpenPlaces {
  private readonly index = new NameIndex();
  private readonly packer = new TextPacker();

  get size(): number {
    return this.index.names.length;
  }

  slotsOf({ sensor }: PaneBatch): Slots {
    const ofRows = this.index.slotsOf(sensor!);
    checkLimit(this.size, "check that --sensor names the right column");
    return { ofRows, areConsecutive: false };
  }

  range(firstSlot: number, endSlot: number): PlaceRange {
    const sensors = slicePacked(this.packer.pack(this.index.names), firstSlot, endSlot);
    return { key: `${sensors.id} to ${endSlot}`, sensors };
  }
}

function checkLimit(placeCount: number, advice: string): void {
  if (placeCount <= MAX_OPEN_PLACES) return;
  throw new WindrowError(
    `The open windows have more than the limit of ${formatCount(MAX_OPEN_PLACES)} places; ` +
      `${advice}, or share the places among the members of a --group.`,
  );
}
