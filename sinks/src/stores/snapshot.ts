import { closeSync, fstatSync, openSync, readFileSync, readSync } from "node:fs";
import { codeOf, messageOf, WindrowError } from "@windrow/core/errors";
import { MissingFile } from "./files.js";
import { LocalStore } from "./local-store.js";
import { openStore } from "./open-store.js";
import type { Store, StoreEntry } from "./store.js";

/** One version of a file. If another is renamed over it, reads never return that one's bytes. */
export interface Snapshot {
  readonly location: string;
  readonly sizeBytes: number;
  readonly version: string;
  /** Fills `into`, which must not reach past `sizeBytes`. */
  read(startByte: number, into: Uint8Array): Promise<void>;
  close(): void;
}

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

export async function openSnapshot(location: string): Promise<Snapshot> {
  const store = openStore(location);
  return store instanceof LocalStore ? openLocal(location) : openRemote(store);
}

export async function readBytes(file: Snapshot, startByte: number, endByte: number) {
  const bytes = Buffer.allocUnsafeSlow(Math.min(endByte, file.sizeBytes) - startByte);
  await file.read(startByte, bytes);
  return bytes;
}

/** An open file outlives its name. Its reads block, which costs less than a trip to libuv's pool. */
function openLocal(location: string): Snapshot {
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
      return inMemory(location, version, piped);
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

async function openRemote(store: Store): Promise<Snapshot> {
  for (let fetches = 1; ; fetches++) {
    const entry = await store.stat("");
    if (!entry) throw new MissingFile(store.location);
    const file = checkedAfterEachRead(store, entry);
    if (entry.sizeBytes > MAX_FETCHED_BYTES) return file;
    try {
      return inMemory(store.location, file.version, await readBytes(file, 0, entry.sizeBytes));
    } catch (error) {
      if (!(error instanceof ReplacedFile) || fetches === MAX_FETCHES) throw error;
    }
  }
}

/** HDFS never uses an id twice, and never changes a file's bytes in place. */
function checkedAfterEachRead(store: Store, entry: StoreEntry): Snapshot {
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

function inMemory(location: string, version: string, bytes: Uint8Array): Snapshot {
  return {
    location,
    version,
    sizeBytes: bytes.length,
    read: async (startByte, into) => into.set(bytes.subarray(startByte, startByte + into.length)),
    close() {},
  };
}
