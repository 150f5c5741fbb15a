import type { Quantity } from "../quantities.js";
import { NO_TILE, TILE_SLOTS } from "./tile.js";
import type { TileArena } from "./tile-arena.js";
import type { TileList } from "./tile-merger.js";

/** Lists one merge's tiles in the arena, where the kernel of any thread can read them. */
export class TileLister {
  private readonly lists = new Map<Quantity, { address: number; capacity: number }>();

  constructor(readonly arena: TileArena) {}

  /** Lists each pane's tiles of a range of slots, in place of the quantity's last list. */
  list(
    panes: readonly Int32Array[],
    quantity: Quantity,
    firstSlot: number,
    endSlot: number,
  ): TileList {
    const firstRun = firstSlot / TILE_SLOTS;
    const runCount = Math.ceil(endSlot / TILE_SLOTS) - firstRun;
    const paneCount = panes.length;
    const address = this.roomFor(quantity, runCount * paneCount);
    const list = new Int32Array(this.arena.memory.buffer, address, runCount * paneCount);
    list.fill(NO_TILE);
    for (const [column, pane] of panes.entries()) {
      const tiles = pane.subarray(firstRun, firstRun + runCount);
      for (let run = 0; run < tiles.length; run++) list[run * paneCount + column] = tiles[run]!;
    }
    return { address, runCount, paneCount };
  }

  private roomFor(quantity: Quantity, tileCount: number): number {
    if ((this.lists.get(quantity)?.capacity ?? 0) < tileCount) {
      const capacity = 2 * tileCount;
      const address = this.arena.reserve(capacity * Int32Array.BYTES_PER_ELEMENT);
      this.lists.set(quantity, { address, capacity });
    }
    return this.lists.get(quantity)!.address;
  }
}
