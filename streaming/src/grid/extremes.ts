import {
  NO_TILE,
  TILE_BYTES,
  TILE_DOUBLES,
  TILE_SHIFT,
  TILE_SLOTS,
  type TileArena,
} from "./tile-arena.js";

/** The min, max and count of one quantity at each slot. Only tiles with readings take memory. */
export class Extremes {
  /** The tile of each run of `TILE_SLOTS` slots. */
  tiles = new Int32Array(1);
  private tileCount = 0;

  constructor(private readonly arena: TileArena) {}

  get sizeBytes(): number {
    return this.tileCount * TILE_BYTES + this.tiles.byteLength;
  }

  /** Adds the rows from `firstRow` to before `endRow`. A NaN is passed over. */
  fold(slots: Int32Array, values: Float64Array, firstRow: number, endRow: number): void {
    for (let row = firstRow; row < endRow; ) {
      row = foldIntoTiles(this.arena, this.tiles, slots, values, row, endRow);
      if (row < endRow) this.addTile(slots[row]! >>> TILE_SHIFT);
    }
  }

  release(): void {
    // Last first, so that the next pane is handed these tiles in the order of their addresses.
    for (const tile of this.tiles.toReversed()) if (tile !== NO_TILE) this.arena.giveBack(tile);
  }

  private addTile(index: number): void {
    if (index >= this.tiles.length) {
      const tiles = new Int32Array(Math.max(index + 1, 2 * this.tiles.length));
      tiles.set(this.tiles);
      this.tiles = tiles;
    }
    this.tiles[index] = this.arena.takeTile();
    this.tileCount++;
  }
}

/** Folds rows until one has no tile. Returns that row, or `endRow`. */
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
    const slot = slots[row]!;
    const index = slot >>> TILE_SHIFT;
    if (index >= tiles.length || tiles[index] === NO_TILE) return row;
    const tileAt = Math.imul(tiles[index]!, TILE_DOUBLES);
    const offset = slot & (TILE_SLOTS - 1);
    const minAt = tileAt + offset;
    if (value < doubles[minAt]!) doubles[minAt] = value;
    if (value > doubles[minAt + TILE_SLOTS]!) doubles[minAt + TILE_SLOTS] = value;
    words[2 * (tileAt + 2 * TILE_SLOTS) + offset]!++;
  }
  return endRow;
}
