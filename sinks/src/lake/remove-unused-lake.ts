import type { Store } from "../stores/store.js";
import { METADATA_FOLDER } from "./layout.js";
import { readShard } from "./shards.js";

/** The record with which a shard's first writer claims it. It commits nothing. */
const FIRST_CLAIM = 1;

/**
 * Does `run`, which streams into a lake of one shard. If it makes the lake and then fails before
 * any commit, as with a mistyped source, the lake is removed again.
 */
export async function removingUnusedLake(lake: Store, run: () => Promise<void>): Promise<void> {
  const hadFolder = (await lake.stat("")) !== undefined;
  const wasLake = hadFolder && (await lake.stat(METADATA_FOLDER)) !== undefined;
  try {
    await run();
  } catch (error) {
    // The run's failure is the one to report, and an empty lake does no harm.
    if (!wasLake) await removeIfUnused(lake, hadFolder).catch(() => {});
    throw error;
  }
}

async function removeIfUnused(lake: Store, keepsFolder: boolean): Promise<void> {
  const head = await readShard(lake, 0);
  if (head?.record.number !== FIRST_CLAIM) return;
  await lake.remove(METADATA_FOLDER);
  if (!keepsFolder && (await lake.list("")).length === 0) await lake.remove("");
}
