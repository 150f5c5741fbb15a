import { randomUUID } from "node:crypto";
import { WindrowError } from "@windrow/core/errors";
import { PlaceIndex } from "@windrow/core/place-index";
import { formatCount } from "@windrow/core/wording";
import type { PlaceKind } from "@windrow/sinks/lake/schemas";
import type { PaneBatch } from "./pane-batch.js";

export const MAX_OPEN_PLACES = 16_000_000;

export interface PointRange {
  /** Ranges with the same key have the same points. */
  readonly key: string;
  readonly x: Float64Array;
  readonly y: Float64Array;
}

/** Consecutive slots' places. */
export type PlaceRange = PointRange | { readonly sensors: readonly string[] };

/** Gives each place a dense slot number, by which panes know it. */
export interface OpenPlaces {
  readonly size: number;
  /** The slot of each row's place, until the next call. */
  slotsOf(batch: PaneBatch): Int32Array;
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

  slotsOf({ x, y }: PaneBatch): Int32Array {
    const slots = this.index.slotsOf(x, y);
    checkLimit(this.size, "snap jittering coordinates to a grid with --cell");
    return slots;
  }

  range(firstSlot: number, endSlot: number): PlaceRange {
    const { x, y } = this.index;
    const key = `${this.id} ${firstSlot} ${endSlot}`;
    return { key, x: x.subarray(firstSlot, endSlot), y: y.subarray(firstSlot, endSlot) };
  }
}

class Sensors implements OpenPlaces {
  private readonly names: string[] = [];
  private readonly slotByName = new Map<string, number>();

  get size(): number {
    return this.names.length;
  }

  slotsOf({ sensor }: PaneBatch): Int32Array {
    const { texts, codes } = sensor!;
    const slots = new Int32Array(codes.length);
    const slotByCode = new Int32Array(texts.length).fill(-1);
    for (let row = 0; row < slots.length; row++) {
      const code = codes[row]!;
      if (slotByCode[code] === -1) slotByCode[code] = this.slotOf(texts[code]!);
      slots[row] = slotByCode[code]!;
    }
    return slots;
  }

  range(firstSlot: number, endSlot: number): PlaceRange {
    return { sensors: this.names.slice(firstSlot, endSlot) };
  }

  private slotOf(name: string): number {
    const known = this.slotByName.get(name);
    if (known !== undefined) return known;
    checkLimit(this.size + 1, "check that --sensor names the right column");
    this.slotByName.set(name, this.size);
    return this.names.push(name) - 1;
  }
}

function checkLimit(placeCount: number, advice: string): void {
  if (placeCount <= MAX_OPEN_PLACES) return;
  throw new WindrowError(
    `The open windows have more than the limit of ${formatCount(MAX_OPEN_PLACES)} places; ` +
      `${advice}, or share the places among the members of a --group.`,
  );
}
