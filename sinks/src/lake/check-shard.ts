import { WindrowError } from "@windrow/core/errors";
import { locate } from "../stores/files.js";
import type { Store } from "../stores/store.js";
import { finishCommit } from "./commit-log.js";
import { unusableRecord } from "./commit-record.js";
import { listReadingsParts } from "./layout.js";
import type { LakeSettings } from "./settings.js";
import { readShard, shardLog } from "./shards.js";

/** Refuses a shard whose commit log and readings have drifted apart, as when one was deleted. */
export async function checkShard(lake: Store, shard: number, { windowMs }: LakeSettings) {
  const head = await readShard(lake, shard);
  if (head) await finishCommit(lake, head.record);
  const fromMs = (head?.summary.watermarkMs ?? -Infinity) - windowMs;
  const parts = await listReadingsParts(lake, { fromMs, toMs: Infinity });
  const lastPath = head?.summary.lastReadingsPath;
  const hasLostReadings = lastPath && !(await lake.stat(lastPath));
  const number = head?.record.number ?? 0;
  // A writer that is still committing explains any difference.
  if (((await readShard(lake, shard))?.record.number ?? 0) !== number) return;
  const unrecorded = parts.find((part) => part.shard === shard && part.commit > number);
  if (unrecorded) throw unusableRecord(lake, shardLog(shard), unrecorded.commit, "missing");
  if (hasLostReadings) {
    throw new WindrowError(
      `${locate(lake, lastPath)} was committed but is gone, so the lake has lost readings; ` +
        "restore readings/ from a backup, or start again in a new folder.",
    );
  }
}
