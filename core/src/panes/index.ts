export { MAX_GROUP_SLOTS } from "./merge-kernel.js";
export { Pane, type PaneRows, type Quantity } from "./pane.js";
export { type ArenaHandle, TileArena } from "./tile-arena.js";
export { TileLister } from "./tile-lister.js";
export { type TileList, TileMerger } from "./tile-merger.js";
export type { Slots } from "./tiled-extents.js";
export { NO_TILE, TILE_BYTES, TILE_SLOTS } from "./tiles.js";
