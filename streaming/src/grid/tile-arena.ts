import { randomUUID } from "node:crypto";
import { WindrowError } from "@windrow/core/errors";
import { growMemory, WASM_PAGE_BYTES } from "@windrow/core/kernel";
import { startMergeKernel } from "./merge-kernel.js";

// A tile holds one pane's readings of 128 consecutive slots, as three arrays:
//
//     | min: f64 × 128 | max: f64 × 128 | count: u32 × 128 |
export const TILE_SHIFT = 7;
export const TILE_SLOTS = 1 << TILE_SHIFT;
export const TILE_BYTES = TILE_SLOTS * 20;
export const TILE_DOUBLES = TILE_BYTES / 8;
/** Tiles are known by number. No tile has this one. */
export const NO_TILE = 0;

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
  private readonly free: number[] = [];
  private nextTile = NO_TILE + 1;

  /** An empty tile. */
  takeTile(): number {
    const tile = this.free.pop() ?? this.reserve(TILE_BYTES) / TILE_BYTES;
    this.kernel.clearTile(tile * TILE_BYTES);
    this.usedBytes += TILE_BYTES;
    return tile;
  }

  giveBack(tile: number): void {
    this.free.push(tile);
    this.usedBytes -= TILE_BYTES;
  }

  /** The address of a block that is the caller's for good. */
  reserve(byteLength: number): number {
    const address = this.nextTile * TILE_BYTES;
    this.nextTile += Math.ceil(byteLength / TILE_BYTES);
    const endByte = this.nextTile * TILE_BYTES;
    if (endByte > this.doubles.byteLength) this.grow(endByte);
    return address;
  }

  private grow(endByte: number): void {
    if (endByte > MAX_BYTES) {
      throw new WindrowError(
        "The open windows need more than the limit of 4 GiB, at 20 bytes for each place in each " +
          "pane; choose a longer --slide or a shorter --window, or merge places with --cell.",
      );
    }
    growMemory(this.memory, Math.min(MAX_BYTES, endByte + GROWTH_BYTES));
    this.doubles = new Float64Array(this.memory.buffer);
    this.words = new Uint32Array(this.memory.buffer);
  }
}
