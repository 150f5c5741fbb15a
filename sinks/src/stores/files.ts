import { randomUUID } from "node:crypto";
import { posix } from "node:path";
import { WindrowError } from "@windrow/core/errors";
import type { Contents, Store } from "./store.js";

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

/** Makes a file appear whole and durably. False if one is there that may not be replaced. */
export async function publishFile(
  store: Store,
  path: string,
  contents: string | Contents,
  options = { replace: true },
): Promise<boolean> {
  const folder = posix.dirname(path);
  const draft = posix.join(folder, `.${randomUUID()}.tmp`);
  let wasMoved = false;
  try {
    await store.write(draft, typeof contents === "string" ? [Buffer.from(contents)] : contents);
    wasMoved = await store.move(draft, path, options);
  } finally {
    if (!wasMoved) await store.remove(draft).catch(() => {});
  }
  await store.sync(folder);
  return wasMoved;
}
