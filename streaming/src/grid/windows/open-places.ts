import { randomUUID } from "node:crypto";
import { type PackedTexts, slicePacked, TextPacker } from "@windrow/core/columns";
import { WindrowError } from "@windrow/core/errors";
import type { Slots } from "@windrow/core/panes";
import { NameIndex, type PlaceKind, PointIndex } from "@windrow/core/places";
import { formatCount } from "@windrow/core/wording";
import type { PaneBatch } from "../ingest/pane-batch.js";

const MAX_OPEN_PLACES = 16_000_000;

/** Consecutive slots' places. */
export type PlaceRange = {
  /** Ranges with the same key have the same places. */
  readonly key: string;
} & ({ readonly x: Float64Array; readonly y: Float64Array } | { readonly sensors: PackedTexts });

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
  private readonly index = new PointIndex();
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
