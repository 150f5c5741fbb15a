import { closeSync, fstatSync, openSync, readFileSync, readSync } from "node:fs";
import { codeOf, messageOf, WindrowError } from "@windrow/core/errors";
import { fileInMemory, type InputFile, readBytes } from "@windrow/formats/files";
import { MissingFile } from "./files.js";
import { LocalStore } from "./local/local-store.js";
import { openStore } from "./open-store.js";
import type { Store, StoreEntry } from "./store.js";

export class ReplacedFile extends WindrowError {
  constructor(location: string) {
    super(`${location} changed while it was being read; run the command again.`);
  }
}

/** A remote file up to this size is fetched whole: one request, and no later one to go wrong. */
const MAX_FETCHED_BYTES = 32 << 20;
const MAX_FETCHES = 5;

/** Differs between two versions of a file, even if the second is given the id of the first. */
export function versionOf(file: Pick<StoreEntry, "id" | "sizeBytes" | "modifiedMs">): string {
  return `${file.id} ${file.sizeBytes} ${Math.floor(file.modifiedMs)}`;
}

export async function openFile(location: string): Promise<InputFile> {
  const store = openStore(location);
  return store instanceof LocalStore ? openLocal(location) : openRemote(store);
}

/** An open file outlives its name. Its reads block, which costs less than a trip to libuv's pool. */
function openLocal(location: string): InputFile {
  const descriptor = attempt(location, () => openSync(location, "r"));
  const stats = fstatSync(descriptor, { bigint: true });
  const sizeBytes = Number(stats.size);
  const version = versionOf({
    id: String(stats.ino),
    sizeBytes,
    modifiedMs: Number(stats.mtimeMs),
  });
  if (!stats.isFile()) {
    try {
      const piped = attempt(location, () => readFileSync(descriptor));
      return fileInMemory(location, piped, version);
    } finally {
      closeSync(descriptor);
    }
  }
  return {
    location,
    version,
    sizeBytes,
    async read(startByte, into) {
      for (let filled = 0; filled < into.length; ) {
        const readMore = () =>
          readSync(descriptor, into, filled, into.length - filled, startByte + filled);
        const byteCount = attempt(location, readMore);
        if (byteCount === 0) throw new ReplacedFile(location);
        filled += byteCount;
      }
    },
    close: () => closeSync(descriptor),
  };
}

function attempt<T>(location: string, act: () => T): T {
  try {
    return act();
  } catch (cause) {
    if (codeOf(cause) === "ENOENT") throw new MissingFile(location);
    throw new WindrowError(`Cannot read ${location}: ${messageOf(cause)}.`, { cause });
  }
}

async function openRemote(store: Store): Promise<InputFile> {
  for (let fetches = 1; ; fetches++) {
    const entry = await store.stat("");
    if (!entry) throw new MissingFile(store.location);
    const file = checkedAfterEachRead(store, entry);
    if (entry.sizeBytes > MAX_FETCHED_BYTES) return file;
    try {
      return fileInMemory(store.location, await readBytes(file, 0, entry.sizeBytes), file.version);
    } catch (error) {
      if (!(error instanceof ReplacedFile) || fetches === MAX_FETCHES) throw error;
    }
  }
}

/** HDFS never uses an id twice, and never changes a file's bytes in place. */
function checkedAfterEachRead(store: Store, entry: StoreEntry): InputFile {
  return {
    location: store.location,
    version: versionOf(entry),
    sizeBytes: entry.sizeBytes,
    async read(startByte, into) {
      const byteCount = await store.read("", startByte, into);
      const isSame = byteCount === into.length && (await store.stat(""))?.id === entry.id;
      if (!isSame) throw new ReplacedFile(store.location);
    },
    close() {},
  };
}
