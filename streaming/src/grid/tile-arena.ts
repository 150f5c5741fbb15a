import { randomUUID } from "node:crypto";
import { WindrowError } from "@windrow/core/errors";
import { growMemory, WASM_PAGE_BYTES } from "@windrow/core/kernel";
import { startMergeKernel } from "./merge-kernel.js";

// A tile holds one pane's readings of 128 consecutive slots. It is thin until a slot has a second
// reading, which in a grid that is swept once a pane is never.
//
//     thin   | value: f64 × 128, NaN where absent |
//     full   | min: f64 × 128 | max: f64 × 128 | count: u32 × 128 |
export const TILE_SHIFT = 7;
export const TILE_SLOTS = 1 << TILE_SHIFT;
export const THIN_TILE_BYTES = TILE_SLOTS * 8;
export const FULL_TILE_BYTES = TILE_SLOTS * 20;

/** A tile is known by its address counted in doubles, which is negated for a full one. */
export type Tile = number;
export const NO_TILE: Tile = 0;

export function addressOf(tile: Tile): number {
  return Math.abs(tile) * 8;
}

export function isThin(tile: Tile): boolean {
  return tile > 0;
}

const CACHE_LINE_BYTES = 64;
const MAX_PAGES = 65_536;
const MAX_BYTES = MAX_PAGES * WASM_PAGE_BYTES;
/** Pages cost nothing until they are touched, while each growth interrupts every thread. */
const GROWTH_BYTES = 256 * 1024 * 1024;

/** The memory that holds all panes. One thread writes tiles, and every thread may read them. */
export class TileArena {
  readonly id = randomUUID();
  readonly memory = new WebAssembly.Memory({ initial: 1, maximum: MAX_PAGES, shared: true });
  /** The whole memory. Growth replaces these views. */
  doubles = new Float64Array(this.memory.buffer);
  words = new Uint32Array(this.memory.buffer);
  usedBytes = 0;
  private readonly kernel = startMergeKernel(this.memory);
  private readonly freeThin: Tile[] = [];
  private readonly freeFull: Tile[] = [];
  private endByte = CACHE_LINE_BYTES;

  /** An empty thin tile. */
  takeTile(): Tile {
    const tile = this.takeDirtyTile();
    this.kernel.clearThinTile(addressOf(tile));
    return tile;
  }

  /** A thin tile, for a caller that will fill every slot of it. */
  takeDirtyTile(): Tile {
    this.usedBytes += THIN_TILE_BYTES;
    return this.freeThin.pop() ?? this.reserve(THIN_TILE_BYTES) / 8;
  }

  /** Trades a thin tile for a full one with the same readings. */
  widen(thin: Tile): Tile {
    const full = this.freeFull.pop() ?? -this.reserve(FULL_TILE_BYTES) / 8;
    this.kernel.widenTile(addressOf(full), addressOf(thin));
    this.usedBytes += FULL_TILE_BYTES;
    this.giveBack(thin);
    return full;
  }

  giveBack(tile: Tile): void {
    (isThin(tile) ? this.freeThin : this.freeFull).push(tile);
    this.usedBytes -= isThin(tile) ? THIN_TILE_BYTES : FULL_TILE_BYTES;
  }

  /** The address of a block that holds one merge's results. */
  reserveScratch(): number {
    return this.reserve(this.kernel.SCRATCH_BYTES.value);
  }

  /** The address of a block that is the caller's for good. */
  reserve(byteLength: number): number {
    const address = this.endByte;
    this.endByte += Math.ceil(byteLength / CACHE_LINE_BYTES) * CACHE_LINE_BYTES;
    if (this.endByte > this.doubles.byteLength) this.grow(this.endByte);
    return address;
  }

  private grow(endByte: number): void {
    if (endByte > MAX_BYTES) {
      throw new WindrowError(
        "The open windows need more than the limit of 4 GiB, at up to 20 bytes a place in each " +
          "pane; choose a longer --slide or a shorter --window, or merge places with --cell.",
      );
    }
    growMemory(this.memory, Math.min(MAX_BYTES, endByte + GROWTH_BYTES));
    this.doubles = new Float64Array(this.memory.buffer);
    this.words = new Uint32Array(this.memory.buffer);
  }
}
