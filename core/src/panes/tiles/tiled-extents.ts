import { lengthened } from "../../columns/typed-arrays.js";
import type { Slots } from "../../places/place-index.js";
import { EXTENT_WIDTH } from "../cells/cells.js";
import { isFull, isThin, NO_TILE, TILE_SHIFT, TILE_SLOTS, type Tile } from "./tile.js";
import type { TileArena } from "./tile-arena.js";

/** The state of the `extent` aggregator for one quantity at each slot. Empty tiles take no memory. */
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

  /** Merges in a state of the `extent` aggregator for each of `slots`. */
  merge(slots: Int32Array, states: Float64Array): void {
    const bytesBefore = this.arena.usedBytes;
    for (let row = 0, at = 0; row < slots.length; row++, at += EXTENT_WIDTH) {
      if (states[at] !== 0)
        this.mergeState(slots[row]!, states[at]!, states[at + 1]!, states[at + 2]!);
    }
    this.tileBytes += this.arena.usedBytes - bytesBefore;
  }

  /** Moves each slot's state to the slot that `slotOf` gives for it, which no other may get. */
  renumber(slotOf: (slot: number) => number): void {
    const { arena, tiles } = this;
    const bytesBefore = arena.usedBytes;
    this.tiles = new Int32Array(1);
    for (const [index, tile] of tiles.entries()) {
      if (tile === NO_TILE) continue;
      const full = isFull(tile) ? tile : arena.widen(tile);
      for (let offset = 0; offset < TILE_SLOTS; offset++) {
        const count = arena.words[countAt(full, offset)]!;
        if (count === 0) continue;
        const [min, max] = [
          arena.doubles[offset - full]!,
          arena.doubles[offset - full + TILE_SLOTS]!,
        ];
        this.mergeState(slotOf(index * TILE_SLOTS + offset), count, min, max);
      }
      arena.giveBack(full);
    }
    this.tileBytes += arena.usedBytes - bytesBefore;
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

  private mergeState(slot: number, count: number, min: number, max: number): void {
    const index = slot >> TILE_SHIFT;
    const offset = slot & (TILE_SLOTS - 1);
    while (!isFull(this.tiles[index] ?? NO_TILE)) this.makeRoom(index);
    const tile = this.tiles[index]!;
    const { doubles, words } = this.arena;
    const minAt = offset - tile;
    if (min < doubles[minAt]!) doubles[minAt] = min;
    if (max > doubles[minAt + TILE_SLOTS]!) doubles[minAt + TILE_SLOTS] = max;
    words[countAt(tile, offset)]! += count;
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
      words[countAt(tile, offset)]!++;
    } else {
      return row;
    }
  }
  return endRow;
}

/** Where among the arena's words a full tile has a slot's count. */
function countAt(tile: Tile, offset: number): number {
  return 2 * (2 * TILE_SLOTS - tile) + offset;
}
