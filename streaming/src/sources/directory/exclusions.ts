import { realpathSync } from "node:fs";
import { resolve, sep } from "node:path";
import { UsageError } from "@windrow/core/errors";
import { SETTINGS_PATH } from "@windrow/sinks/lake/layout";
import { locate } from "@windrow/sinks/stores/files";
import type { FileSet, FoundFile } from "@windrow/sinks/stores/walk";

const DOCUMENT_NAME = /^(?:readme|licen[sc]e|notice)(?:\.(?:txt|rst))?$|\.md$/i;

export function isLocal(location: string): boolean {
  return !location.includes("://");
}

/** Whether a file is, by its name, for people to read. One that is named outright never is. */
export function isDocument(set: FileSet, { name }: FoundFile): boolean {
  return set.kind !== "file" && DOCUMENT_NAME.test(name);
}

/** Tells which folders of a set to read: not this run's outputs, and no lake, whoever wrote it. */
export function folderFilter({ store, kind }: FileSet, outputs: readonly string[]) {
  const root = canonical(store.location);
  const around = outputs.find((output) => root.startsWith(canonical(output)));
  if (around !== undefined && kind !== "file") {
    throw new UsageError(
      `${store.location} would be both read and written, as the output is ${around}; ` +
        "write to another folder, which may be inside the source.",
    );
  }
  return async (folder: string): Promise<boolean> => {
    if (folder === "") return true;
    const location = canonical(locate(store, folder));
    if (outputs.some((output) => location.startsWith(canonical(output)))) return false;
    return !(await store.stat(folder + SETTINGS_PATH));
  };
}

/** A folder's one true name, with a separator at its end. */
function canonical(location: string): string {
  if (!isLocal(location)) return location.replace(/\/*$/, "/");
  try {
    return realpathSync.native(location) + sep;
  } catch {
    return resolve(location) + sep;
  }
}
