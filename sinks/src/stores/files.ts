import { WindrowError } from "@windrow/core/errors";
import type { Store } from "./store.js";

export class MissingFile extends WindrowError {
  constructor(location: string) {
    super(`${location} does not exist.`);
  }
}

/** A path in a store, as the user would write it. */
export function locate(store: Store, path: string): string {
  return path === "" ? store.location : `${store.location.replace(/\/$/, "")}/${path}`;
}

/** A whole file, or undefined if there is none. */
export async function readWhole(store: Store, path: string): Promise<Buffer | undefined> {
  const entry = await store.stat(path);
  if (!entry) return undefined;
  const bytes = Buffer.allocUnsafe(entry.sizeBytes);
  try {
    return bytes.subarray(0, await store.read(path, 0, bytes));
  } catch (error) {
    if (error instanceof MissingFile) return undefined;
    throw error;
  }
}
