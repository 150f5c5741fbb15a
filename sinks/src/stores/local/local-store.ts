import {
  type BigIntStats,
  closeSync,
  existsSync,
  fdatasync,
  fsync,
  linkSync,
  mkdirSync,
  openSync,
  read,
  readdirSync,
  readSync,
  renameSync,
  rmSync,
  statSync,
  write,
  writeSync,
} from "node:fs";
import * as fs from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { promisify } from "node:util";
import { codeOf, messageOf, WindrowError } from "@windrow/core/errors";
import { MissingFile } from "../files.js";
import type { Contents, Store, StoreEntry } from "../store.js";

const NO_ROOM = "the disk is full; free some space and run the same command again";
const CAUSES: Readonly<Record<string, string>> = {
  ENOSPC: NO_ROOM,
  EDQUOT: NO_ROOM,
  EACCES: "permission is denied; check its owner and mode",
  EROFS: "the file system is read-only; choose another folder",
  ENOTDIR: "part of that path is a file; choose another folder",
};

/** Up to this size, a read costs less than its trips to the thread pool would. So does any change of names. */
const DIRECT_READ_BYTES = 256 * 1024;

const DIRECT_WRITE_BYTES = 1024 * 1024;

const readAsync = promisify(read);
const writeAsync = promisify(write);
const datasyncAsync = promisify(fdatasync);
const syncAsync = promisify(fsync);

/** A folder on a local or mounted file system that has hard links. */
export class LocalStore implements Store {
  readonly location: string;
  /** Those in which a folder was made. The next `sync` takes them all along. */
  private readonly unsyncedFolders = new Set<string>();
  private parentsSynced: Promise<unknown> = Promise.resolve();

  constructor(root: string) {
    this.location = resolve(root);
  }

  async list(folder: string): Promise<StoreEntry[]> {
    const names = await this.attempt("list", folder, (path) => orAbsent(() => readdirSync(path)));
    const entries = await Promise.all((names ?? []).map((name) => this.stat(join(folder, name))));
    return entries.filter((entry) => entry !== undefined);
  }

  stat(path: string): Promise<StoreEntry | undefined> {
    return this.attempt("read", path, async (fullPath) => {
      const stats = await orAbsent(() =>
        statSync(fullPath, { bigint: true, throwIfNoEntry: false }),
      );
      return stats && toEntry(basename(fullPath), stats);
    });
  }

  read(path: string, startByte: number, into: Uint8Array): Promise<number> {
    return this.attempt("read", path, async (fullPath) => {
      const filled = await orAbsent(() => fill(fullPath, startByte, into));
      if (filled === undefined) throw new MissingFile(fullPath);
      return filled;
    });
  }

  write(path: string, contents: Contents): Promise<void> {
    return this.attempt("write", path, async (fullPath) => {
      const file = this.inFolder(fullPath, () => openSync(fullPath, "w"));
      try {
        for await (const bytes of contents) await drain(file, bytes);
        await datasyncAsync(file);
      } finally {
        closeSync(file);
      }
    });
  }

  move(from: string, to: string, { replace }: { replace: boolean }): Promise<boolean> {
    const source = join(this.location, from);
    const moveFile = replace ? renameSync : renameIfAbsent;
    return this.attempt("write", to, async (target) => {
      if (!existsSync(source)) return false;
      try {
        this.inFolder(target, () => moveFile(source, target));
        return true;
      } catch (error) {
        if (["ENOENT", "EEXIST", "ENOTEMPTY"].includes(codeOf(error) ?? "")) return false;
        throw error;
      }
    });
  }

  remove(path: string): Promise<void> {
    return this.attempt("remove", path, (full) => fs.rm(full, { recursive: true, force: true }));
  }

  sync(folder: string): Promise<void> {
    return this.attempt("write", folder, async (fullPath) => {
      const parents = [...this.unsyncedFolders].map(syncFolder);
      this.unsyncedFolders.clear();
      const earlier = this.parentsSynced;
      this.parentsSynced = Promise.allSettled([earlier, ...parents]).then(() => {});
      await Promise.all([earlier, ...parents, syncFolder(fullPath)]);
    });
  }

  /** Runs `create`, making the folder of `path` first if that is missing. */
  private inFolder<T>(path: string, create: () => T): T {
    const folder = dirname(path);
    const firstMade = existsSync(folder) ? undefined : mkdirSync(folder, { recursive: true });
    for (let made = folder; firstMade && made.length >= firstMade.length; made = dirname(made))
      this.unsyncedFolders.add(dirname(made));
    return create();
  }

  private async attempt<T>(verb: string, path: string, act: (fullPath: string) => Promise<T>) {
    const fullPath = join(this.location, path);
    try {
      return await act(fullPath);
    } catch (error) {
      const code = codeOf(error);
      if (code === undefined) throw error;
      const message = `Cannot ${verb} ${fullPath}: ${CAUSES[code] ?? messageOf(error)}.`;
      throw new WindrowError(message, { cause: error });
    }
  }
}

function toEntry(name: string, stats: BigIntStats): StoreEntry {
  return {
    name,
    isFolder: stats.isDirectory(),
    sizeBytes: Number(stats.size),
    modifiedMs: Number(stats.mtimeNs / 1000n) / 1000,
    id: String(stats.ino),
  };
}

async function orAbsent<T>(operation: () => T | Promise<T>): Promise<T | undefined> {
  try {
    return await operation();
  } catch (error) {
    if (["ENOENT", "ENOTDIR", "ELOOP"].includes(codeOf(error) ?? "")) return undefined;
    throw error;
  }
}

async function fill(path: string, startByte: number, into: Uint8Array): Promise<number> {
  const file = openSync(path, "r");
  try {
    let filled = 0;
    for (let count = -1; count !== 0 && filled < into.length; filled += count) {
      const request = [file, into, filled, into.length - filled, startByte + filled] as const;
      const isDirect = into.length <= DIRECT_READ_BYTES;
      count = isDirect ? readSync(...request) : (await readAsync(...request)).bytesRead;
    }
    return filled;
  } finally {
    closeSync(file);
  }
}

async function drain(file: number, bytes: Uint8Array): Promise<void> {
  for (let written = 0; written < bytes.length; ) {
    written +=
      bytes.length <= DIRECT_WRITE_BYTES
        ? writeSync(file, bytes, written)
        : (await writeAsync(file, bytes, written)).bytesWritten;
  }
}

/** A link, unlike a rename, fails when its name is taken. A folder's rename does so too. */
function renameIfAbsent(source: string, target: string): void {
  if (statSync(source).isDirectory()) {
    renameSync(source, target);
  } else {
    linkSync(source, target);
    rmSync(source, { force: true });
  }
}

async function syncFolder(folder: string): Promise<void> {
  // Windows cannot open a folder, and journals names itself.
  if (process.platform === "win32") return;
  const handle = await orAbsent(() => openSync(folder, "r"));
  if (handle !== undefined) await syncAsync(handle).finally(() => closeSync(handle));
}
