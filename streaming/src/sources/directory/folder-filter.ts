import { realpathSync } from "node:fs";
import { resolve, sep } from "node:path";
import { UsageError } from "@windrow/core/errors";
import { SETTINGS_PATH } from "@windrow/sinks/lake";
import { type FileSet, locate } from "@windrow/sinks/stores";

export function isLocal(location: string): boolean {
  return !location.includes("://");
}

/**
 * Tells which folders of a set to read: not this run's outputs, and no lake, whoever wrote it.
 * Of a lake that is itself the source, only the readings are data.
 */
export async function folderFilter({ store, kind }: FileSet, outputs: readonly string[]) {
  const isLake = async (folder: string) => (await store.stat(folder + SETTINGS_PATH)) !== undefined;
  const root = canonical(store.location);
  const clash = outputs.find((output) => wouldFeedOnItself(root, canonical(output)));
  if (clash !== undefined && kind !== "file") {
    throw new UsageError(
      `${store.location} would be both read and written, as the output is ${clash}; ` +
        "write to another folder, which may be inside the source.",
    );
  }
  const isRootLake = await isLake("");
  return async (folder: string): Promise<boolean> => {
    if (folder === "") return true;
    if (isRootLake) return folder.startsWith("readings/");
    const location = canonical(locate(store, folder));
    if (outputs.some((output) => canonical(output) === location)) return false;
    return !folder.endsWith("lost+found/") && !(await isLake(folder));
  };
}

function wouldFeedOnItself(root: string, output: string): boolean {
  const inner = root.slice(output.length);
  return root.startsWith(output) && /^$|^(?:readings|windows|rejected)[/\\]/.test(inner);
}

/** A folder's real path, with a separator at its end. */
function canonical(location: string): string {
  if (!isLocal(location)) return location.replace(/\/*$/, "/");
  try {
    return realpathSync.native(location) + sep;
  } catch {
    return resolve(location) + sep;
  }
}
