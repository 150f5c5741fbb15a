import { posix } from "node:path";
import { forEachAtOnce } from "@windrow/core/pool";
import type { Store, StoreEntry } from "../stores/store.js";
import type { FileChanges, FolderSwap, StagedFile } from "./commit-record.js";

export const FILES_AT_ONCE = 16;

/** Carries out a record's changes. Anyone may, and it is harmless when they are done already. */
export async function finishCommit(
  store: Store,
  { files, displaced = [], swap, removals }: FileChanges,
): Promise<void> {
  const remove = (paths: readonly string[]) =>
    forEachAtOnce(paths, FILES_AT_ONCE, (path) => store.remove(path));
  const move = (staged: readonly StagedFile[]) =>
    forEachAtOnce(staged, FILES_AT_ONCE, ({ stagedPath, path }) =>
      store.move(stagedPath, path, { replace: true }),
    );

  const [oldPaths, newPaths] = [new Set(displaced), new Set(files.map(({ path }) => path))];
  const vacated = displaced.filter((path) => !newPaths.has(path));
  // Once a move is done, so are these removals, and a later commit may have reused their paths.
  if (vacated.length > 0 && files[0] && (await store.stat(files[0].stagedPath)))
    await remove(vacated);
  await move(files.filter(({ path }) => oldPaths.has(path)));
  await move(files.filter(({ path }) => !oldPaths.has(path)));
  if (swap) await swapFolder(store, swap);
  await remove(removals);

  const folders = new Set([...newPaths, ...vacated].map((path) => posix.dirname(path)));
  await forEachAtOnce([...folders], FILES_AT_ONCE, (folder) => store.sync(folder));
}

/** Where a swap leaves the superseded files. A later commit may remove it. */
export function retiredPathOf({ stagedPath }: FolderSwap): string {
  return `${stagedPath}-retired`;
}

async function swapFolder(store: Store, swap: FolderSwap): Promise<void> {
  const { stagedPath, path, supersedes } = swap;
  const retiredPath = retiredPathOf(swap);
  const moveInto = async (from: string, isWanted: (file: StoreEntry) => boolean) => {
    const files = (await store.list(from)).filter(isWanted);
    await forEachAtOnce(files, FILES_AT_ONCE, ({ name }) =>
      store.move(`${from}/${name}`, `${path}/${name}`, { replace: true }),
    );
  };

  if (await store.stat(stagedPath)) {
    await store.move(path, retiredPath, { replace: false });
    const isInPlace = await store.move(stagedPath, path, { replace: false });
    // A stream with a late reading may have made the folder anew between those two moves.
    if (!isInPlace) await moveInto(stagedPath, () => true);
  }
  await moveInto(retiredPath, ({ name, sizeBytes }) => supersedes[name] !== sizeBytes);
  for (const folder of [path, posix.dirname(path)]) await store.sync(folder);
}
