export { MAX_GROUP_SLOTS } from "./merge-kernel.js";
export { mergePanes, type PaneWindow, sliceWindow, type WindowSlice } from "./merge-panes.js";
export { Pane, type PaneRows } from "./pane.js";
export { TileArena } from "./tile-arena.js";
export { TileLister } from "./tile-lister.js";
export { NO_TILE, TILE_BYTES, TILE_SLOTS } from "./tiles.js";
