import { randomUUID } from "node:crypto";
import { WindrowError } from "@windrow/core/errors";
import {
  finishCommit,
  lockWriter,
  type StagedFile,
  type WriterLock,
} from "@windrow/sinks/commit-log";
import { type Contents, openStore, readWhole, type Store } from "@windrow/sinks/stores";
import type { StoredFolder } from "../run/stored-state.js";

/** Holds the id of the checkpoint that the parts came from, so the two cannot drift apart. */
const JOB_PATH = ".windrow/job";
const STAGED_FOLDER = ".windrow/staged";

interface Claim {
  readonly jobId: string | undefined;
  readonly overwrite: boolean;
  readonly saved: StoredFolder | undefined;
}

/**
 * A folder whose parts appear exactly once. They are staged in it, named in a checkpoint, and then
 * moved into place. They cannot be staged in the checkpoint, which may be on another file system.
 */
export class OutputFolder {
  private constructor(
    private readonly store: Store,
    private readonly lock: WriterLock,
    private hasParts: boolean,
    private staged: StagedFile[],
  ) {}

  /** Finishes the moves that the checkpoint names, and removes whatever else was staged. */
  static async claim(location: string, claim: Claim): Promise<OutputFolder> {
    const store = openStore(location);
    const lock = await lockWriter(store, "output");
    try {
      await takeOwnership(store, claim);
      const { hasParts = false, staged = [] } = claim.saved ?? {};
      const folder = new OutputFolder(store, lock, hasParts, [...staged]);
      await folder.publish();
      await store.remove(STAGED_FOLDER);
      return folder;
    } catch (error) {
      await lock.release();
      throw error;
    }
  }

  get hasStagedFiles(): boolean {
    return this.staged.length > 0;
  }

  async stage(path: string, contents: Contents): Promise<void> {
    const stagedPath = `${STAGED_FOLDER}/${randomUUID()}`;
    await this.store.write(stagedPath, contents);
    this.staged.push({ stagedPath, path });
    this.hasParts = true;
  }

  async save(): Promise<StoredFolder> {
    if (this.hasStagedFiles) await this.store.sync(STAGED_FOLDER);
    return { hasParts: this.hasParts, staged: this.staged };
  }

  async publish(): Promise<void> {
    await finishCommit(this.store, { files: this.staged, removals: [] });
    this.staged = [];
  }

  release(): Promise<void> {
    return this.lock.release();
  }
}

async function takeOwnership(store: Store, { jobId, overwrite, saved }: Claim): Promise<void> {
  const owner = (await readWhole(store, JOB_PATH))?.toString();
  if (jobId !== undefined && owner === jobId) return;
  if (saved?.hasParts) {
    throw new WindrowError(
      `${store.location} is not the folder that the checkpoint's earlier output went to; ` +
        "put that folder back, or start afresh with a new checkpoint.",
    );
  }
  const parts = (await store.list("")).filter(({ name }) => /^part-\d{8}T/.test(name));
  if (parts.length > 0 && !overwrite) {
    throw new WindrowError(
      `${store.location} holds the parts of another run; remove them, resume from that run's ` +
        "checkpoint, or save with { overwrite: true }.",
    );
  }
  for (const { name } of parts) await store.remove(name);
  await store.write(JOB_PATH, [Buffer.from(jobId ?? "")]);
  await store.sync(".windrow");
}
