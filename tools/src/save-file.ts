import { randomUUID } from "node:crypto";
import { basename, dirname } from "node:path";
import { UsageError } from "@windrow/core/errors";
import { openStore } from "@windrow/sinks/stores";

/** Replaces the file at `location` in one step, so that no viewer sees half of it. */
export async function saveFile(location: string, bytes: Uint8Array): Promise<void> {
  const store = openStore(dirname(location));
  const name = basename(location);
  if ((await store.stat(name))?.isFolder) {
    throw new UsageError(`${location} is a folder; give --out the name of a file.`);
  }
  const draft = `.${randomUUID()}.tmp`;
  try {
    await store.write(draft, [bytes]);
    await store.move(draft, name, { replace: true });
  } catch (error) {
    await store.remove(draft).catch(() => {});
    throw error;
  }
}
