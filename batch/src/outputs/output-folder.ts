import { existsSync, realpathSync } from "node:fs";
import { basename, dirname } from "node:path";
import { UsageError, WindrowError } from "@windrow/core/errors";
import { locate, openStore, type Store } from "@windrow/sinks/stores";
import { type OutputPart, partName } from "../runners/runner.js";
import type { Session } from "../session.js";
import { contentsOf } from "./read-output.js";

const SUCCESS = "_SUCCESS";
/** What a job, ours or Hadoop's, leaves in its output folder. */
const OUTPUT_NAME = /^\.?(part-.*|_SUCCESS(\.crc)?)$/;

export interface OutputFolder {
  /** Fills a hidden folder beside it, then renames that: it appears whole or not at all. */
  publish(parts: readonly OutputPart[]): Promise<void>;
}

/** Refuses a folder that is taken now, rather than after the job has run. */
export async function openOutputFolder(
  session: Session,
  location: string,
  overwrite: boolean,
): Promise<OutputFolder> {
  if (location === "") throw new UsageError("-o is empty; give it the path of a new folder.");
  const path = openStore(await session.resolve(location)).location;
  const target = existsSync(path) ? realpathSync(path) : path;
  const [parent, name] = [openStore(dirname(target)), basename(target)];
  const check = () => checkVacancy(parent, name, location, overwrite);
  await check();
  return {
    async publish(parts) {
      const draft = `.${name}.${crypto.randomUUID()}.tmp`;
      try {
        await fill(parent, draft, parts, session.signal);
        await swapIn(parent, draft, name, await check());
      } finally {
        await parent.remove(draft);
      }
    },
  };
}

/** Whether the folder holds output that is to be replaced. Nothing else is ever replaced. */
async function checkVacancy(parent: Store, name: string, shown: string, overwrite: boolean) {
  if ((await parent.stat(name))?.isFolder === false) {
    throw new WindrowError(`${shown} is a file; give -o a new folder.`);
  }
  const entries = await parent.list(name);
  const other = entries.find((entry) => entry.isFolder || !OUTPUT_NAME.test(entry.name));
  if (other) {
    throw new WindrowError(
      `${shown} already exists and holds ${other.name}, which is no job's output; give -o a new folder.`,
    );
  }
  if (entries.length > 0 && !overwrite) {
    throw new WindrowError(`${shown} already exists; add --overwrite, or give -o a new folder.`);
  }
  return entries.length > 0;
}

async function fill(
  store: Store,
  folder: string,
  parts: readonly OutputPart[],
  signal?: AbortSignal,
) {
  for (const [index, { location }] of parts.entries()) {
    const path = `${folder}/${partName(index)}`;
    const isMoved = await moveWithinCluster(location, locate(store, path));
    if (!isMoved) await store.write(path, contentsOf(location, signal));
  }
  await store.write(`${folder}/${SUCCESS}`, []);
  await store.sync(folder);
}

/** So that output from HDFS to HDFS does not pass through this machine. */
async function moveWithinCluster(from: string, to: string): Promise<boolean> {
  const [root] = /^s?webhdfs:\/\/[^/]+\//.exec(from) ?? [];
  if (!root || !to.startsWith(root)) return false;
  return openStore(root).move(from.slice(root.length), to.slice(root.length), { replace: true });
}

async function swapIn(parent: Store, draft: string, name: string, isTaken: boolean) {
  const replaced = `${draft}.old`;
  if (isTaken) await parent.move(name, replaced, { replace: true });
  if (!(await parent.move(draft, name, { replace: true }))) {
    throw new WindrowError(`Another program is writing ${name}; give -o a new folder.`);
  }
  await parent.sync("");
  await parent.remove(replaced);
}
