import { handledLater } from "@windrow/core/pool";
import type { Contents } from "../stores/store.js";
import type { CommitLog } from "./commit-log.js";
import type { StagedFile } from "./commit-record.js";

const MAX_SYNCING_FILES = 16;

/** The files of the next commit. Each is flushed to disk while its writer goes on to the next. */
export class Staging {
  private writes: Promise<StagedFile>[] = [];

  private readonly withdrawn = new Set<string>();

  constructor(private readonly log: Pick<CommitLog<unknown>, "stage" | "store">) {}

  get count(): number {
    return this.writes.length;
  }

  /** Resolves once `contents` is used up. A later failure is thrown by a later call. */
  async add(path: string, contents: Contents): Promise<void> {
    this.withdrawn.delete(path);
    await this.writes.at(-MAX_SYNCING_FILES);
    await new Promise<void>((resolve, reject) => {
      const write = this.log.stage(path, followedBy(contents, resolve));
      this.writes.push(handledLater(write));
      write.catch(reject);
    });
  }

  /** Leaves what has been staged for `path` so far out of the commit. */
  withdraw(path: string): void {
    this.withdrawn.add(path);
  }

  /** Once all are durable: the newest file for each path, and the staged paths of the others. */
  async finish(): Promise<{ files: StagedFile[]; superseded: string[] }> {
    const staged = await Promise.all(this.writes);
    const newest = new Map(staged.map((file) => [file.path, file]));
    for (const path of this.withdrawn) newest.delete(path);
    this.writes = [];
    this.withdrawn.clear();
    const older = staged.filter((file) => newest.get(file.path) !== file);
    return { files: [...newest.values()], superseded: older.map((file) => file.stagedPath) };
  }

  /** Frees the space of files that no commit names. What it cannot remove, the next claim will. */
  async discard(): Promise<void> {
    const { store } = this.log;
    const removals = this.writes
      .splice(0)
      .map(async (write) => store.remove((await write).stagedPath));
    await Promise.allSettled(removals);
  }
}

async function* followedBy(contents: Contents, atEnd: () => void): AsyncGenerator<Uint8Array> {
  yield* contents;
  atEnd();
}
