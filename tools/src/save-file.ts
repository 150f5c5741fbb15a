import { basename, dirname } from "node:path";
import { UsageError } from "@windrow/core/errors";
import { openStore, publishFile } from "@windrow/sinks/stores";

/** Replaces the file at `location` in one step, so that no viewer sees half of it. */
export async function saveFile(location: string, bytes: Uint8Array): Promise<void> {
  const store = openStore(dirname(location));
  const name = basename(location);
  if ((await store.stat(name))?.isFolder) {
    throw new UsageError(`${location} is a folder; give --out the name of a file.`);
  }
  await publishFile(store, name, [bytes]);
}
