export { type PaneBatch, type PaneBatching, toPaneBatch } from "./pane-batch.js";
export { DENSE_PLACES, PaneSet } from "./pane-set.js";
export { MAX_GROUP_SLOTS } from "./tiles/merge-kernel.js";
export { TileArena } from "./tiles/tile-arena.js";
export { TileLister } from "./tiles/tile-lister.js";
export {
  mergeSlice,
  type SliceMaker,
  type SliceSize,
  sliceWindows,
  type WindowSlice,
} from "./window-slices.js";
