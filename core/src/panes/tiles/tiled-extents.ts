import { lengthened } from "../../columns/typed-arrays.js";
import type { Slots } from "../../places/place-index.js";
import { EXTENT_WIDTH } from "../cells/cells.js";
import { isFull, NO_TILE, TILE_SHIFT, TILE_SLOTS, type Tile } from "./tile.js";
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

  hasTiles(count: number): boolean {
    let foundCount = 0;
    return this.tiles.some((tile) => tile !== NO_TILE && ++foundCount >= count);
  }

  /** Adds the rows from `firstRow` to before `endRow`. A NaN is passed over. */
  fold(
    { ofRows, areConsecutive, slotCount }: Slots,
    values: Float64Array,
    firstRow: number,
    endRow: number,
  ) {
    this.tiles = lengthened(this.tiles, Math.ceil(slotCount / TILE_SLOTS));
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
    if (firstRow === endRow) return;
    const rows = slots.subarray(firstRow, endRow);
    const { tiles } = this;
    this.arena.foldRows(tiles, rows, values.subarray(firstRow, endRow), (index) =>
      this.makeRoom(index),
    );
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
  private makeRoom(index: number): Tile {
    this.tiles = lengthened(this.tiles, index + 1);
    const tile = this.tiles[index]!;
    this.tiles[index] = tile === NO_TILE ? this.arena.takeTile() : this.arena.widen(tile);
    return this.tiles[index];
  }
}

/** The first row that seems to begin a tile's worth of consecutive slots, or `endRow`. */
function findWholeTile(slots: Int32Array, firstRow: number, endRow: number): number {
  const last = TILE_SLOTS - 1;
  // Such a run has one of every so many rows, and that row's slot says where the run would begin.
  for (let probe = firstRow + last; probe < endRow; probe += TILE_SLOTS) {
    const row = probe - (slots[probe]! & last);
    if (
      row + last < endRow &&
      (slots[row]! & last) === 0 &&
      slots[row + last] === slots[row]! + last
    )
      return row;
  }
  return endRow;
}

/** The first row whose slot does not follow that of the row before, or `endRow`. */
function endOfRun(slots: Int32Array, firstRow: number, endRow: number): number {
  let row = firstRow + 1;
  while (row < endRow && slots[row] === slots[row - 1]! + 1) row++;
  return Math.min(row, endRow);
}

/** Where among the arena's words a full tile has a slot's count. */
function countAt(tile: Tile, offset: number): number {
  return 2 * (2 * TILE_SLOTS - tile) + offset;
}
