import { randomUUID } from "node:crypto";
import { copyNumbers } from "../../columns/bytes.js";
import { WindrowError } from "../../errors.js";
import { growMemory, WASM_PAGE_BYTES } from "../../kernel.js";
import { startMergeKernel } from "./merge-kernel.js";
import {
  addressOf,
  kindOf,
  MAX_SCALE_CODE,
  TILE_BYTES,
  TILE_SHIFT,
  TILE_SLOTS,
  type Tile,
  type TileKind,
} from "./tile.js";

/** Few enough to stay in cache, and to fit the memory's first page. */
const INPUT_TILES = 32;
const CACHE_LINE_BYTES = 64;
const MAX_PAGES = 65_536;
const MAX_BYTES = MAX_PAGES * WASM_PAGE_BYTES;
/** Pages cost nothing until they are touched, while each growth interrupts every thread. */
const GROWTH_BYTES = 256 * 1024 * 1024;

/** What another thread needs to merge tiles. */
export interface ArenaHandle {
  readonly id: string;
  readonly memory: WebAssembly.Memory;
  /** A block for the results of each thread, and the threads that have claimed them. */
  readonly scratchBlocks: readonly number[];
  readonly owners: Int32Array;
}

/** The memory that holds all panes. One thread writes tiles, and every thread may read them. */
export class TileArena {
  readonly memory = new WebAssembly.Memory({ initial: 1, maximum: MAX_PAGES, shared: true });
  /** The whole memory. Growth replaces these views. */
  doubles = new Float64Array(this.memory.buffer);
  words = new Uint32Array(this.memory.buffer);
  usedBytes = 0;
  private readonly kernel = startMergeKernel(this.memory);
  private readonly freeAddresses: Record<TileKind, number[]> = { narrow: [], thin: [], full: [] };
  private endByte = CACHE_LINE_BYTES;
  /** Where the kernel is handed values. */
  private readonly inputAt = this.reserve(INPUT_TILES * TILE_BYTES.thin);
  /** Where it is handed rows to fold, and a copy of their pane's list of tiles. */
  private readonly slotsAt = this.reserve(INPUT_TILES * TILE_SLOTS * 4);
  private list = { at: 0, capacity: 0 };
  /** Tiles merge fastest if all have one scale, so that of the tile before is tried first. */
  private scaleCode = 1;
  readonly handle: ArenaHandle;

  constructor(threadCount: number) {
    const scratchBytes: number = this.kernel.SCRATCH_BYTES.value;
    this.handle = {
      id: randomUUID(),
      memory: this.memory,
      scratchBlocks: Array.from({ length: threadCount }, () => this.reserve(scratchBytes)),
      owners: new Int32Array(new SharedArrayBuffer(threadCount * Int32Array.BYTES_PER_ELEMENT)),
    };
  }

  /** An empty thin tile. */
  takeTile(): Tile {
    const address = this.take("thin");
    this.kernel.clearThinTile(address);
    return address / 8;
  }

  /** Fills `tiles` with new ones that hold `values`, a reading for every slot. */
  takeTilesOf(values: Float64Array, tiles: Int32Array): void {
    this.scaleCode = 1;
    for (let first = 0; first < tiles.length; first += INPUT_TILES) {
      const count = Math.min(INPUT_TILES, tiles.length - first);
      const some = values.subarray(first * TILE_SLOTS, (first + count) * TILE_SLOTS);
      copyNumbers(some, this.doubles.subarray(this.inputAt / 8, this.inputAt / 8 + some.length));
      for (let index = 0; index < count; index++) {
        const valuesAt = this.inputAt + index * TILE_BYTES.thin;
        tiles[first + index] = this.narrowTileOf(valuesAt) ?? this.thinTileOf(valuesAt);
      }
    }
  }

  /**
   * Folds rows into a pane's `tiles`. Where a row finds no room, `makeRoom` is given its tile's
   * index, and returns the tile that then stands there.
   */
  foldRows(
    tiles: Int32Array,
    slots: Int32Array,
    values: Float64Array,
    makeRoom: (index: number) => Tile,
  ): void {
    if (tiles.length > this.list.capacity)
      this.list = { at: this.reserve(8 * tiles.length), capacity: 2 * tiles.length };
    const { kernel, slotsAt, inputAt, list } = this;
    const words = (at: number, length: number) => new Int32Array(this.memory.buffer, at, length);
    copyNumbers(tiles, words(list.at, tiles.length));
    for (let first = 0; first < slots.length; first += INPUT_TILES * TILE_SLOTS) {
      const count = Math.min(INPUT_TILES * TILE_SLOTS, slots.length - first);
      copyNumbers(slots.subarray(first, first + count), words(slotsAt, count));
      copyNumbers(values.subarray(first, first + count), this.doubles.subarray(inputAt / 8));
      for (let row = 0; ; ) {
        row = kernel.foldRows(list.at, slotsAt, inputAt, row, count);
        if (row === count) break;
        const index = slots[first + row]! >> TILE_SHIFT;
        const tile = makeRoom(index);
        this.words[list.at / 4 + index] = tile;
      }
    }
  }

  /** Trades a tile for a full one with the same readings. */
  widen(tile: Tile): Tile {
    const address = this.take("full");
    this.kernel.widenTile(address, tile);
    this.giveBack(tile);
    return -address / 8;
  }

  giveBack(tile: Tile): void {
    const kind = kindOf(tile);
    this.freeAddresses[kind].push(addressOf(tile));
    this.usedBytes -= TILE_BYTES[kind];
  }

  /** The address of a block that is never freed. */
  reserve(byteLength: number): number {
    const address = this.endByte;
    this.endByte += Math.ceil(byteLength / CACHE_LINE_BYTES) * CACHE_LINE_BYTES;
    if (this.endByte > this.doubles.byteLength) this.grow(this.endByte);
    return address;
  }

  private take(kind: TileKind): number {
    this.usedBytes += TILE_BYTES[kind];
    return this.freeAddresses[kind].pop() ?? this.reserve(TILE_BYTES[kind]);
  }

  private narrowTileOf(valuesAt: number): Tile | undefined {
    const base = this.take("narrow") / 8;
    for (let tries = 0; tries < MAX_SCALE_CODE; tries++) {
      if (this.kernel.fillNarrowTile(base + this.scaleCode, valuesAt)) return base + this.scaleCode;
      this.scaleCode = (this.scaleCode % MAX_SCALE_CODE) + 1;
    }
    this.giveBack(base + this.scaleCode);
    return undefined;
  }

  private thinTileOf(valuesAt: number): Tile {
    const tile = this.take("thin") / 8;
    this.doubles.copyWithin(tile, valuesAt / 8, valuesAt / 8 + TILE_SLOTS);
    return tile;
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
