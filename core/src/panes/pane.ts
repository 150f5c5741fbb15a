import type { PlaceKind, Slots } from "../places/place-index.js";
import type { TileArena } from "./tile-arena.js";
import { TiledExtents } from "./tiled-extents.js";
import { NO_TILE, TILE_SLOTS } from "./tiles.js";

/** What is folded: the value, and for named sensors their positions too. */
export type Quantity = "value" | "x" | "y";

const QUANTITIES: Readonly<Record<PlaceKind, readonly Quantity[]>> = {
  point: ["value"],
  sensor: ["value", "x", "y"],
};

/** Readings by column, to be folded. */
export interface PaneRows extends Readonly<Record<Quantity, Float64Array>> {
  /** False if it is known that `x` and `y` are all NaN. */
  readonly hasPositions: boolean;
}

/**
 * The readings of one slice of time. A pane is loaded while memory holds all that the log has of it.
 * Otherwise it is evicted: it holds nothing, and must be read back from the log before it is used.
 */
export class Pane {
  /** Of the readings in the log. */
  readingCount = 0;
  /** Empty while the pane is evicted. */
  readonly extents = new Map<Quantity, TiledExtents>();

  constructor(readonly startMs: number) {}

  get isLoaded(): boolean {
    return this.extents.size > 0;
  }

  get sizeBytes(): number {
    let sizeBytes = 0;
    for (const extents of this.extents.values()) sizeBytes += extents.sizeBytes;
    return sizeBytes;
  }

  /** False if it is known to have none of `quantity` in that range, which starts where a tile does. */
  mayHave(quantity: Quantity, firstSlot: number, endSlot: number): boolean {
    const { tiles } = this.extents.get(quantity)!;
    const runs = tiles.subarray(firstSlot / TILE_SLOTS, Math.ceil(endSlot / TILE_SLOTS));
    return runs.some((tile) => tile !== NO_TILE);
  }

  /** Makes it loaded and empty. The caller must now fold all of its readings. */
  load(arena: TileArena, places: PlaceKind): void {
    for (const quantity of QUANTITIES[places]) this.extents.set(quantity, new TiledExtents(arena));
  }

  /** Moves what each slot holds to the slot that `slotOf` gives for it. */
  renumber(slotOf: (slot: number) => number): void {
    for (const extents of this.extents.values()) extents.renumber(slotOf);
  }

  evict(): void {
    for (const extents of this.extents.values()) extents.release();
    this.extents.clear();
  }

  fold(batch: PaneRows, slots: Slots, firstRow: number, endRow: number): void {
    for (const [quantity, extents] of this.extents) {
      if (quantity !== "value" && !batch.hasPositions) continue;
      extents.fold(slots, batch[quantity], firstRow, endRow);
    }
  }
}
