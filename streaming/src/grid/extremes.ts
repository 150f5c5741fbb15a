import { copyNumbers } from "@windrow/core/copy-bytes";
import type { Slots } from "./open-places.js";
import {
  FULL_TILE_BYTES,
  isThin,
  NO_TILE,
  THIN_TILE_BYTES,
  TILE_SHIFT,
  TILE_SLOTS,
  type TileArena,
} from "./tile-arena.js";

const BLOCK_ROWS = 512;
/** Takes what `touchSlots` reads, so that the reads are not optimised away. */
const touched = new Float64Array(1);

/** The min, max and count of one quantity at each slot. Only tiles with readings take memory. */
export class Extremes {
  /** The tile of each run of `TILE_SLOTS` slots. */
  tiles = new Int32Array(1);
  private tileBytes = 0;

  constructor(private readonly arena: TileArena) {}

  get sizeBytes(): number {
    return this.tileBytes + this.tiles.byteLength;
  }

  /** Adds the rows from `firstRow` to before `endRow`. A NaN is passed over. */
  fold({ ofRows, areConsecutive }: Slots, values: Float64Array, firstRow: number, endRow: number) {
    let row = firstRow;
    if (areConsecutive) {
      row = Math.min(endRow, firstRow + (-ofRows[firstRow]! & (TILE_SLOTS - 1)));
      this.foldRows(ofRows, values, firstRow, row);
      row += this.copyTiles(ofRows[row]! >> TILE_SHIFT, values.subarray(row, endRow));
    }
    this.foldRows(ofRows, values, row, endRow);
  }

  release(): void {
    // Last first, so that the next pane is handed these tiles in the order of their addresses.
    for (const tile of this.tiles.toReversed()) if (tile !== NO_TILE) this.arena.giveBack(tile);
  }

  /** Copies values whole into new tiles from `firstIndex` on, while it can. Returns how many. */
  private copyTiles(firstIndex: number, values: Float64Array): number {
    const endIndex = firstIndex + (values.length >> TILE_SHIFT);
    this.lengthen(endIndex);
    const { arena, tiles } = this;
    let index = firstIndex;
    for (; index < endIndex && tiles[index] === NO_TILE; index++) {
      tiles[index] = arena.takeDirtyTile();
    }
    fillTiles(arena.doubles, tiles.subarray(firstIndex, index), values);
    this.tileBytes += (index - firstIndex) * THIN_TILE_BYTES;
    return (index - firstIndex) * TILE_SLOTS;
  }

  private foldRows(slots: Int32Array, values: Float64Array, firstRow: number, endRow: number) {
    for (let row = firstRow; row < endRow; ) {
      const blockEnd = Math.min(endRow, row + BLOCK_ROWS);
      const isScattered = Math.abs(slots[blockEnd - 1]! - slots[row]!) > 4 * BLOCK_ROWS;
      if (isScattered) touchSlots(this.arena.doubles, this.tiles, slots, row, blockEnd);
      while (row < blockEnd) {
        row = foldIntoTiles(this.arena, this.tiles, slots, values, row, blockEnd);
        if (row < blockEnd) this.makeRoom(slots[row]! >> TILE_SHIFT);
      }
    }
  }

  /** Adds the tile, or widens the thin one that is there. */
  private makeRoom(index: number): void {
    this.lengthen(index + 1);
    const tile = this.tiles[index]!;
    this.tiles[index] = isThin(tile) ? this.arena.widen(tile) : this.arena.takeTile();
    this.tileBytes += isThin(tile) ? FULL_TILE_BYTES - THIN_TILE_BYTES : THIN_TILE_BYTES;
  }

  private lengthen(length: number): void {
    if (length <= this.tiles.length) return;
    const tiles = new Int32Array(Math.max(length, 2 * this.tiles.length));
    tiles.set(this.tiles);
    this.tiles = tiles;
  }
}

/** Tiles that lie end to end, as most do, are filled by one copy. */
function fillTiles(doubles: Float64Array, tiles: Int32Array, values: Float64Array): void {
  for (let first = 0, end = 1; first < tiles.length; first = end++) {
    while (end < tiles.length && tiles[end] === tiles[end - 1]! + TILE_SLOTS) end++;
    const stretch = values.subarray(first * TILE_SLOTS, end * TILE_SLOTS);
    copyNumbers(stretch, doubles.subarray(tiles[first]!, tiles[first]! + stretch.length));
  }
}

/** Brings the rows' slots into cache. These reads overlap their misses, as the fold's cannot. */
function touchSlots(
  doubles: Float64Array,
  tiles: Int32Array,
  slots: Int32Array,
  from: number,
  to: number,
) {
  let sum = 0;
  for (let row = from; row < to; row++) {
    const tile = tiles[Math.min(slots[row]! >> TILE_SHIFT, tiles.length - 1)]!;
    sum += doubles[Math.abs(tile) + (slots[row]! & (TILE_SLOTS - 1))]!;
  }
  touched[0] = sum;
}

/** Folds rows until one finds no room. Returns that row, or `endRow`. */
function foldIntoTiles(
  arena: TileArena,
  tiles: Int32Array,
  slots: Int32Array,
  values: Float64Array,
  firstRow: number,
  endRow: number,
): number {
  let row = firstRow;
  while (row < endRow) {
    const index = slots[row]! >> TILE_SHIFT;
    const tile = index < tiles.length ? tiles[index]! : NO_TILE;
    let next = row;
    if (isThin(tile)) next = fillThinTile(arena.doubles, tile, slots, values, row, endRow);
    else if (tile !== NO_TILE) next = foldIntoFullTile(arena, -tile, slots, values, row, endRow);
    if (next === row && !Number.isNaN(values[row])) break;
    row = Math.max(next, row + 1);
  }
  return row;
}

// Both loops go on while rows stay in the first row's tile, and return the row they stop at.

/** Also stops at a slot that has a reading already. */
function fillThinTile(
  doubles: Float64Array,
  tileAt: number,
  slots: Int32Array,
  values: Float64Array,
  firstRow: number,
  endRow: number,
): number {
  const firstSlot = slots[firstRow]! & -TILE_SLOTS;
  for (let row = firstRow; row < endRow; row++) {
    const offset = slots[row]! ^ firstSlot;
    if (offset >= TILE_SLOTS || doubles[tileAt + offset]! > -Infinity) return row;
    doubles[tileAt + offset] = values[row]!;
  }
  return endRow;
}

function foldIntoFullTile(
  { doubles, words }: TileArena,
  tileAt: number,
  slots: Int32Array,
  values: Float64Array,
  firstRow: number,
  endRow: number,
): number {
  const firstSlot = slots[firstRow]! & -TILE_SLOTS;
  const countsAt = 2 * (tileAt + 2 * TILE_SLOTS);
  for (let row = firstRow; row < endRow; row++) {
    const offset = slots[row]! ^ firstSlot;
    const value = values[row]!;
    if (offset >= TILE_SLOTS || Number.isNaN(value)) return row;
    const minAt = tileAt + offset;
    if (value < doubles[minAt]!) doubles[minAt] = value;
    if (value > doubles[minAt + TILE_SLOTS]!) doubles[minAt + TILE_SLOTS] = value;
    words[countsAt + offset]!++;
  }
  return endRow;
}
