import { Extremes } from "./extremes.js";
import type { Slots } from "./open-places.js";
import type { PaneBatch } from "./pane-batch.js";
import type { TileArena } from "./tile-arena.js";
import { NO_TILE, TILE_SLOTS } from "./tiles.js";

/** What is folded: the value, and for named sensors their positions too. */
export type Quantity = "value" | "x" | "y";

/**
 * The readings of one slice of time. A pane is warm while memory holds all that the log has of it.
 * Otherwise it is cold: it holds nothing, and must be read back from the log before it is used.
 */
export class Pane {
  /** Of the readings in the log. */
  readingCount = 0;
  /** Empty while the pane is cold. */
  readonly extremes = new Map<Quantity, Extremes>();

  constructor(readonly startMs: number) {}

  get isWarm(): boolean {
    return this.extremes.size > 0;
  }

  get sizeBytes(): number {
    let sizeBytes = 0;
    for (const extremes of this.extremes.values()) sizeBytes += extremes.sizeBytes;
    return sizeBytes;
  }

  /** False if it is known to have none of `quantity` in that range, which starts where a tile does. */
  mayHave(quantity: Quantity, firstSlot: number, endSlot: number): boolean {
    const { tiles } = this.extremes.get(quantity)!;
    const runs = tiles.subarray(firstSlot / TILE_SLOTS, Math.ceil(endSlot / TILE_SLOTS));
    return runs.some((tile) => tile !== NO_TILE);
  }

  /** Makes it warm and empty. The caller must now fold all of its readings. */
  warm(arena: TileArena, quantities: readonly Quantity[]): void {
    for (const quantity of quantities) this.extremes.set(quantity, new Extremes(arena));
  }

  cool(): void {
    for (const extremes of this.extremes.values()) extremes.release();
    this.extremes.clear();
  }

  fold(batch: PaneBatch, slots: Slots, firstRow: number, endRow: number): void {
    for (const [quantity, extremes] of this.extremes) {
      if (quantity !== "value" && !batch.hasPositions) continue;
      extremes.fold(slots, batch[quantity], firstRow, endRow);
    }
  }
}
