export { encodeWindow, GROUP_SLOTS } from "./encode-window.js";
export {
  commitName,
  compactTime,
  listReadingsParts,
  listWindowParts,
  METADATA_FOLDER,
  type ReadingsPart,
  SETTINGS_PATH,
  shardName,
  type WindowPart,
  windowPath,
} from "./layout.js";
export { beginCorrection, beginView, type Rebuild, type ShardRebuild } from "./rebuild-windows.js";
export { removingUnusedLake } from "./remove-unused-lake.js";
export { Retention } from "./retention.js";
export { readingSchema, windowSchema } from "./schemas.js";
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
