// A tile holds one pane's readings of 128 consecutive slots, in the least room that it can:
//
//     narrow | step: u16 × 128 |                          a few digits for every slot
//     thin   | value: f64 × 128, NaN where absent |       at most one reading for each
//     full   | min: f64 × 128 | max: f64 × 128 | count: u32 × 128 |
//
// A grid that is swept once a pane never needs a full one.
export const TILE_SHIFT = 7;
export const TILE_SLOTS = 1 << TILE_SHIFT;

export const TILE_BYTES = { narrow: 2 * TILE_SLOTS, thin: 8 * TILE_SLOTS, full: 20 * TILE_SLOTS };
export type TileKind = keyof typeof TILE_BYTES;

/**
 * A tile's address counted in doubles, which is a multiple of 8. A full tile's is negated. To a
 * narrow one's is added its scale code: 1 for whole numbers, 2 for tenths, and so on.
 */
export type Tile = number;
export const NO_TILE: Tile = 0;
export const MAX_SCALE_CODE = 5;
const SCALE_BITS = 7;

export function isThin(tile: Tile): boolean {
  return tile > 0 && (tile & SCALE_BITS) === 0;
}

export function isFull(tile: Tile): boolean {
  return tile < 0;
}

export function kindOf(tile: Tile): TileKind {
  return isFull(tile) ? "full" : isThin(tile) ? "thin" : "narrow";
}

export function addressOf(tile: Tile): number {
  return 8 * (Math.abs(tile) & ~SCALE_BITS);
}
