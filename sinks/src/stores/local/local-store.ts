import {
  type BigIntStats,
  closeSync,
  openSync,
  read,
  readSync,
  statSync,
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

/** Up to this size, a read costs less than its trips to the thread pool would. So does any open. */
const DIRECT_READ_BYTES = 256 * 1024;

const DIRECT_WRITE_BYTES = 1024 * 1024;

const readAsync = promisify(read);

/** A folder on a local or mounted file system that has hard links. */
export class LocalStore implements Store {
  readonly location: string;

  constructor(root: string) {
    this.location = resolve(root);
  }

  async list(folder: string): Promise<StoreEntry[]> {
    const names = await this.attempt("list", folder, (path) => orAbsent(fs.readdir(path)));
    const entries = await Promise.all((names ?? []).map((name) => this.stat(join(folder, name))));
    return entries.filter((entry) => entry !== undefined);
  }

  stat(path: string): Promise<StoreEntry | undefined> {
    return this.attempt("read", path, async (fullPath) => {
      const stats = await orAbsent(statDirectly(fullPath));
      return stats && toEntry(basename(fullPath), stats);
    });
  }

  read(path: string, startByte: number, into: Uint8Array): Promise<number> {
    return this.attempt("read", path, async (fullPath) => {
      const filled = await orAbsent(fill(fullPath, startByte, into));
      if (filled === undefined) throw new MissingFile(fullPath);
      return filled;
    });
  }

  write(path: string, contents: Contents): Promise<void> {
    return this.attempt("write", path, async (fullPath) => {
      const file = await inFolder(fullPath, () => fs.open(fullPath, "w"));
      try {
        for await (const bytes of contents) await drain(file, bytes);
        await file.datasync();
      } finally {
        await file.close();
      }
    });
  }

  move(from: string, to: string, { replace }: { replace: boolean }): Promise<boolean> {
    const source = join(this.location, from);
    const moveFile = replace ? fs.rename : renameIfAbsent;
    return this.attempt("write", to, async (target) => {
      try {
        await inFolder(target, () => moveFile(source, target));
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
    return this.attempt("write", folder, syncFolder);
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

async function orAbsent<T>(operation: Promise<T>): Promise<T | undefined> {
  try {
    return await operation;
  } catch (error) {
    if (["ENOENT", "ENOTDIR", "ELOOP"].includes(codeOf(error) ?? "")) return undefined;
    throw error;
  }
}

async function statDirectly(path: string): Promise<BigIntStats | undefined> {
  return statSync(path, { bigint: true, throwIfNoEntry: false });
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

async function drain(file: fs.FileHandle, bytes: Uint8Array): Promise<void> {
  for (let written = 0; written < bytes.length; ) {
    written +=
      bytes.length <= DIRECT_WRITE_BYTES
        ? writeSync(file.fd, bytes, written)
        : (await file.write(bytes, written)).bytesWritten;
  }
}

/** A link, unlike a rename, fails when its name is taken. A folder's rename does so too. */
async function renameIfAbsent(source: string, target: string): Promise<void> {
  if ((await statDirectly(source))?.isDirectory()) return fs.rename(source, target);
  await fs.link(source, target);
  await fs.rm(source, { force: true });
}

/** Runs `create`, making the folder of `path` if that turns out to be missing. */
async function inFolder<T>(path: string, create: () => Promise<T>): Promise<T> {
  try {
    return await create();
  } catch (error) {
    if (codeOf(error) !== "ENOENT") throw error;
    await makeDurableFolder(dirname(path));
    return create();
  }
}

async function makeDurableFolder(folder: string): Promise<void> {
  const firstMade = await fs.mkdir(folder, { recursive: true });
  if (firstMade === undefined) return;
  for (let made = folder; made.length >= firstMade.length; made = dirname(made)) {
    await syncFolder(dirname(made));
  }
}

async function syncFolder(folder: string): Promise<void> {
  // Windows cannot open a folder, and journals names itself.
  if (process.platform === "win32") return;
  const handle = await orAbsent(fs.open(folder));
  await handle?.sync().finally(() => handle.close());
}
