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
  fold(slots: Int32Array, values: Float64Array, firstRow: number, endRow: number): void {
    for (let row = firstRow; row < endRow; ) {
      row = foldIntoTiles(this.arena, this.tiles, slots, values, row, endRow);
      if (row < endRow) this.makeRoom(slots[row]! >> TILE_SHIFT);
    }
  }

  release(): void {
    // Last first, so that the next pane is handed these tiles in the order of their addresses.
    for (const tile of this.tiles.toReversed()) if (tile !== NO_TILE) this.arena.giveBack(tile);
  }

  /** Adds the tile, or widens the thin one that is there. */
  private makeRoom(index: number): void {
    if (index >= this.tiles.length) {
      const tiles = new Int32Array(Math.max(index + 1, 2 * this.tiles.length));
      tiles.set(this.tiles);
      this.tiles = tiles;
    }
    const tile = this.tiles[index]!;
    this.tiles[index] = isThin(tile) ? this.arena.widen(tile) : this.arena.takeTile();
    this.tileBytes += isThin(tile) ? FULL_TILE_BYTES - THIN_TILE_BYTES : THIN_TILE_BYTES;
  }
}

/** Folds rows until one finds no room. Returns that row, or `endRow`. */
function foldIntoTiles(
  { doubles, words }: TileArena,
  tiles: Int32Array,
  slots: Int32Array,
  values: Float64Array,
  firstRow: number,
  endRow: number,
): number {
  for (let row = firstRow; row < endRow; row++) {
    // Adding 0 turns -0 into 0, so that the order of readings cannot show in a result.
    const value = values[row]! + 0;
    if (Number.isNaN(value)) continue;
    const index = slots[row]! >> TILE_SHIFT;
    const offset = slots[row]! & (TILE_SLOTS - 1);
    const tile = index < tiles.length ? tiles[index]! : NO_TILE;
    if (tile > 0 && Number.isNaN(doubles[tile + offset])) {
      doubles[tile + offset] = value;
    } else if (tile < 0) {
      const minAt = offset - tile;
      if (value < doubles[minAt]!) doubles[minAt] = value;
      if (value > doubles[minAt + TILE_SLOTS]!) doubles[minAt + TILE_SLOTS] = value;
      words[2 * (2 * TILE_SLOTS - tile) + offset]!++;
    } else {
      return row;
    }
  }
  return endRow;
}
