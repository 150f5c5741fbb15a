// Tiles are laid out as src/panes/tiles.ts draws them, and known by the same numbers.
export const TILE_SLOTS: u32 = 128;
export const TILE_COLUMN_BYTES: usize = TILE_SLOTS * 8;

const MAX_ROWS: u32 = 131_072;

// A scratch block begins with the merged rows of one run of TILE_SLOTS slots: a min and a max (f64)
// and a count (u32) for each. Each column has room for whole vectors past its last row.
export const RUN_MIN: usize = 0;
export const RUN_MAX: usize = RUN_MIN + TILE_COLUMN_BYTES + 64;
export const RUN_COUNT: usize = RUN_MAX + TILE_COLUMN_BYTES + 64;
/** A double: the origin of a result that is in steps. */
export const ORIGIN: usize = RUN_COUNT + TILE_COLUMN_BYTES - 8;

// Then come the columns of the result. The padding keeps them in different cache sets.
const STRIDE: usize = MAX_ROWS * 8 + 1088;
export const MIN: usize = RUN_COUNT + TILE_COLUMN_BYTES;
export const MAX: usize = MIN + STRIDE;
export const VARIABILITY: usize = MAX + STRIDE;
export const COUNT: usize = VARIABILITY + STRIDE;
export const SLOT: usize = COUNT + STRIDE;
export const SCRATCH_BYTES: usize = SLOT + STRIDE;
