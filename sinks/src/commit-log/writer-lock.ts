import { createHash } from "node:crypto";
import { once } from "node:events";
import { realpath, rm } from "node:fs/promises";
import { connect, createServer, type Server } from "node:net";
import { tmpdir } from "node:os";
import { basename, dirname, isAbsolute, join } from "node:path";
import { codeOf, WindrowError } from "@windrow/core/errors";
import type { Store } from "../stores/store.js";

export interface WriterLock {
  release(): Promise<void>;
}

/**
 * Refuses a second `role` ("stream", "recompute") on this machine.
 * The lock is a listening local socket, which the system takes back however its process dies.
 * It is advisory: across machines the commit log's fencing keeps writers apart.
 */
export async function lockWriter(store: Store, role: string): Promise<WriterLock> {
  const lock = await tryLock(store, role);
  if (lock) return lock;
  throw new WindrowError(
    `Another ${role} is already writing to ${store.location}; stop it, or use another folder.`,
  );
}

/** The same lock, or undefined if it is held. */
export async function tryLock(store: Store, role: string): Promise<WriterLock | undefined> {
  const root = await withoutLinks(store.location);
  const digest = createHash("sha256").update(`${role} ${root}`).digest("hex");
  const server = await acquire(`windrow-${digest.slice(0, 24)}`);
  return server && { release: () => new Promise((resolve) => server.close(() => resolve())) };
}

/** One name for all the paths to a folder, whether or not it exists yet. */
async function withoutLinks(location: string): Promise<string> {
  if (!isAbsolute(location) || dirname(location) === location) return location;
  return realpath(location).catch(async () =>
    join(await withoutLinks(dirname(location)), basename(location)),
  );
}

async function acquire(name: string): Promise<Server | undefined> {
  if (process.platform === "linux") return listen(`\0${name}`);
  if (process.platform === "win32") return listen(`\\\\.\\pipe\\${name}`);
  // Elsewhere the socket is a file, which outlives its process.
  const path = join(tmpdir(), name);
  if (await isAnswered(path)) return undefined;
  await rm(path, { force: true });
  return listen(path);
}

async function listen(address: string): Promise<Server | undefined> {
  const server = createServer((socket) => socket.destroy()).unref();
  try {
    await once(server.listen(address), "listening");
    return server;
  } catch (error) {
    if (codeOf(error) === "EADDRINUSE") return undefined;
    throw error;
  }
}

function isAnswered(path: string): Promise<boolean> {
  const socket = connect(path);
  return once(socket, "connect")
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}
