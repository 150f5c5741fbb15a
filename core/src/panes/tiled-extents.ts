import { lengthened } from "../columns/typed-arrays.js";
import type { TileArena } from "./tile-arena.js";
import { isFull, isThin, NO_TILE, TILE_SHIFT, TILE_SLOTS } from "./tiles.js";

/** The min, max and count of one quantity at each slot. Only tiles with readings take memory. */
export class TiledExtents {
  /** The tile of each run of `TILE_SLOTS` slots. */
  tiles = new Int32Array(1);
  private tileBytes = 0;

  constructor(private readonly arena: TileArena) {}

  get sizeBytes(): number {
    return this.tileBytes + this.tiles.byteLength;
  }

  /** Adds the rows from `firstRow` to before `endRow`. A NaN is passed over. */
  fold({ ofRows, areConsecutive }: Slots, values: Float64Array, firstRow: number, endRow: number) {
    const bytesBefore = this.arena.usedBytes;
    for (let row = firstRow; row < endRow; ) {
      const runStart = findWholeTile(ofRows, row, endRow);
      const runEnd = areConsecutive ? endRow : endOfRun(ofRows, runStart, endRow);
      this.foldRows(ofRows, values, row, runStart);
      if (runStart === endRow) break;
      const run = values.subarray(runStart, runEnd);
      row = runStart + this.copyTiles(ofRows[runStart]! >> TILE_SHIFT, run);
      this.foldRows(ofRows, values, row, runEnd);
      row = runEnd;
    }
    this.tileBytes += this.arena.usedBytes - bytesBefore;
  }

  release(): void {
    // Last first, so that the next pane is handed these tiles in the order of their addresses.
    for (const tile of this.tiles.toReversed()) if (tile !== NO_TILE) this.arena.giveBack(tile);
  }

  /** Puts values into new tiles, whole, from `firstIndex` on, while it can. Returns how many. */
  private copyTiles(firstIndex: number, values: Float64Array): number {
    const endIndex = firstIndex + (values.length >> TILE_SHIFT);
    this.tiles = lengthened(this.tiles, endIndex);
    let index = firstIndex;
    while (index < endIndex && this.tiles[index] === NO_TILE) index++;
    this.arena.takeTilesOf(values, this.tiles.subarray(firstIndex, index));
    return (index - firstIndex) * TILE_SLOTS;
  }

  private foldRows(slots: Int32Array, values: Float64Array, firstRow: number, endRow: number) {
    for (let row = firstRow; row < endRow; ) {
      row = foldIntoTiles(this.arena, this.tiles, slots, values, row, endRow);
      if (row < endRow) this.makeRoom(slots[row]! >> TILE_SHIFT);
    }
  }

  /** Adds the tile, or widens the one that is there. */
  private makeRoom(index: number): void {
    this.tiles = lengthened(this.tiles, index + 1);
    const tile = this.tiles[index]!;
    this.tiles[index] = tile === NO_TILE ? this.arena.takeTile() : this.arena.widen(tile);
  }
}

/** The first row that seems to begin a tile's worth of consecutive slots, or `endRow`. */
function findWholeTile(slots: Int32Array, firstRow: number, endRow: number): number {
  const last = TILE_SLOTS - 1;
  for (let row = firstRow; row + last < endRow; row++) {
    if ((slots[row]! & last) === 0 && slots[row + last] === slots[row]! + last) return row;
  }
  return endRow;
}

/** The first row whose slot does not follow that of the row before, or `endRow`. */
function endOfRun(slots: Int32Array, firstRow: number, endRow: number): number {
  let row = firstRow + 1;
  while (row < endRow && slots[row] === slots[row - 1]! + 1) row++;
  return Math.min(row, endRow);
}

/** Folds rows until one finds no tile, or no room in it. Returns where it stops. */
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
    if (isThin(tile)) {
      if (!Number.isNaN(doubles[tile + offset])) return row;
      doubles[tile + offset] = value;
    } else if (isFull(tile)) {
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

export interface Slots {
  readonly ofRows: Int32Array;
  /** True if each row is known to have the slot after that of the row before. */
  readonly areConsecutive: boolean;
}
