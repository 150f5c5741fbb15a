export { compact, compactForStream } from "./compact.js";
export { freeWritten } from "./free-buffers.js";
export {
  commitName,
  compactTime,
  METADATA_FOLDER,
  type ReadingsPart,
  SETTINGS_PATH,
  shardName,
  type WindowPart,
  windowPath,
} from "./layout.js";
export { listDays, listReadingsParts, listWindowParts, markPacked } from "./list-parts.js";
export {
  MAX_UNPACKED_WINDOWS,
  type PartStager,
  packWindows,
  type WrittenPart,
} from "./pack-windows.js";
export { readOutline } from "./part-outline.js";
export { beginCorrection, beginView, type Rebuild, type ShardRebuild } from "./rebuild-windows.js";
export { removingUnusedLake } from "./remove-unused-lake.js";
export { Retention } from "./retention.js";
export { readingSchema, timesOfGroup, windowSchema } from "./schemas.js";
export { establishLake, type LakeSettings, readSettings } from "./settings.js";
export { ShardWriter } from "./shard-writer.js";
export {
  addCounts,
  NEW_SHARD,
  NO_COUNTS,
  type ReadingCounts,
  readShards,
  type ShardHead,
  shardLog,
} from "./shards.js";
export { encodeSlice, type PieceEncoding, sliceSizeOf, type WindowPiece } from "./window-pieces.js";
