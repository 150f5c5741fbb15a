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
      row = foldIntoTiles(this.arena, this.tiles, slots, values, row, endRow);
      if (row < endRow) this.makeRoom(slots[row]! >> TILE_SHIFT);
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

/** Folds rows until one finds no tile, or a thin one whose slot is taken. Returns where it stops. */
function foldIntoTiles(
  { doubles, words }: TileArena,
  tiles: Int32Array,
  slots: Int32Array,
  values: Float64Array,
  firstRow: number,
  endRow: number,
): number {
  for (let row = firstRow; row < endRow; row++) {
    const value = values[row]!;
    if (Number.isNaN(value)) continue;
    const index = slots[row]! >> TILE_SHIFT;
    const offset = slots[row]! & (TILE_SLOTS - 1);
    const tile = index < tiles.length ? tiles[index]! : NO_TILE;
    if (tile === NO_TILE) return row;
    if (isThin(tile)) {
      if (!Number.isNaN(doubles[tile + offset])) return row;
      doubles[tile + offset] = value;
    } else {
      const minAt = offset - tile;
      if (value < doubles[minAt]!) doubles[minAt] = value;
      if (value > doubles[minAt + TILE_SLOTS]!) doubles[minAt + TILE_SLOTS] = value;
      words[2 * (2 * TILE_SLOTS - tile) + offset]!++;
    }
  }
  return endRow;
}
