import { randomUUID } from "node:crypto";
import { WindrowError } from "@windrow/core/errors";
import type { Json } from "@windrow/core/json";
import { forEachAtOnce } from "@windrow/core/pool";
import { locate } from "../stores/files.js";
import type { Contents, Store } from "../stores/store.js";
import {
  type CommitRecord,
  commitsFolder,
  encodeRecord,
  type FileChanges,
  listRecords,
  readChecksum,
  recordPath,
  type StagedFile,
  type StoredRecord,
} from "./commit-record.js";
import { FILES_AT_ONCE, finishCommit } from "./finish-commit.js";
import { applyChanges, readChain } from "./read-log.js";

/** Another writer has claimed the log. This one can commit nothing more. */
export class Fenced extends WindrowError {}

/** Happens whole or not at all. */
export interface Commit<Summary> extends Partial<FileChanges> {
  /** Small JSON that replaces the last commit's. */
  readonly summary: Summary | null;
  /** New values for some keys of the state, which may be large. Null deletes a key. */
  readonly changes?: ReadonlyMap<string, Json>;
}

/** What a record costs beyond its bytes. It keeps the chain of a small state short. */
const RECORD_OVERHEAD_BYTES = 4096;
/** Superseded records are kept this long, so that readers seldom lose a race with pruning. */
const SPARE_RECORDS = 4;

/**
 * Numbered records, each created only if absent, that make files and state appear atomically.
 *
 *     stage files  ─►  create record N  ─►  move the files to their paths
 *                      (the commit point)   (anyone may finish this)
 *
 * A record holds the changes to the state. Once the changes since the last whole state outweigh
 * it, the whole is written again and older records go, so a commit's cost ignores history.
 */
export class CommitLog<Summary> {
  private readonly entries = new Map<string, Json>();
  private readonly writer = randomUUID();
  /** The number of this writer's first record, which begins the name of each file it stages. */
  private readonly epoch: number;
  private newest: StoredRecord<Summary> | undefined;
  private oldestNumber = 1;
  /** How many more bytes of changes may follow the last whole state. */
  private allowanceBytes = 0;
  private stagedCount = 0;

  private constructor(
    readonly store: Store,
    private readonly folder: string,
    chain: readonly StoredRecord<Summary>[],
  ) {
    for (const record of chain) this.adopt(record);
    this.epoch = this.nextNumber;
  }

  /** Becomes the writer of the log in `folder`: fences the last one, and tidies up after it. */
  static async claim<Summary>(store: Store, folder: string): Promise<CommitLog<Summary>> {
    for (;;) {
      const log = new CommitLog(store, folder, await readChain<Summary>(store, folder));
      try {
        await log.takeOver();
        return log;
      } catch (error) {
        if (!(error instanceof Fenced)) throw error;
      }
    }
  }

  get state(): ReadonlyMap<string, Json> {
    return this.entries;
  }

  get summary(): Summary | null {
    return this.newest?.summary ?? null;
  }

  get nextNumber(): number {
    return (this.newest?.number ?? 0) + 1;
  }

  /** A name that no other file or folder has. The next claim removes what is left under it. */
  newStagedPath(): string {
    return `${this.stagedFolder}/${this.epoch}-${this.writer}-${this.stagedCount++}`;
  }

  /** Writes a file that takes `path` when a commit names it. Otherwise the next claim removes it. */
  async stage(path: string, contents: Contents): Promise<StagedFile> {
    const stagedPath = this.newStagedPath();
    await this.store.write(stagedPath, contents);
    return { stagedPath, path };
  }

  /** One at a time. After a failure the log must be claimed anew. */
  async commit({ summary, changes, ...fileChanges }: Commit<Summary>): Promise<void> {
    const number = this.nextNumber;
    const isWhole = this.allowanceBytes <= 0 || (changes?.size ?? 0) > this.entries.size / 2;
    applyChanges(this.entries, changes ?? []);
    const record: CommitRecord<Summary> = {
      number,
      base: isWhole ? number : this.newest!.base,
      writer: this.writer,
      timeMs: Date.now(),
      summary,
      changes: [...(isWhole ? this.entries : (changes ?? []))],
      files: [],
      removals: [],
      ...fileChanges,
    };
    if (record.files.length > 0 || record.swap) await this.store.sync(this.stagedFolder);
    this.remember(await this.create(record));
    await finishCommit(this.store, record);
    await this.prune(record.base - SPARE_RECORDS);
  }

  private get stagedFolder(): string {
    return `${this.folder}/staged`;
  }

  private async takeOver(): Promise<void> {
    if (this.newest) await finishCommit(this.store, this.newest);
    this.oldestNumber = (await listRecords(this.store, this.folder))[0] ?? 1;
    await this.commit({ summary: this.summary });
    // No later epoch: this writer may have been paused, and have a successor by now.
    const staged = await this.store.list(this.stagedFolder);
    const abandoned = staged.filter(({ name }) => Number.parseInt(name, 10) <= this.epoch);
    await forEachAtOnce(abandoned, FILES_AT_ONCE, ({ name }) =>
      this.store.remove(`${this.stagedFolder}/${name}`),
    );
  }

  private async create(record: CommitRecord<Summary>): Promise<StoredRecord<Summary>> {
    const { bytes, checksum } = encodeRecord(record);
    const { stagedPath, path } = await this.stage(recordPath(this.folder, record.number), [bytes]);
    const wasCreated = await this.store.move(stagedPath, path, { replace: false });
    if (!wasCreated || !(await this.followsNewest(record.number))) {
      await this.store.remove(stagedPath);
      throw new Fenced(
        `Another process has taken over ${locate(this.store, this.folder)}, so this one stops; ` +
          "run one writer at a time.",
      );
    }
    await this.store.sync(commitsFolder(this.folder));
    return { ...record, checksum, sizeBytes: bytes.length };
  }

  /**
   * A number may be free because it was pruned. Pruning goes oldest first, so it would have taken
   * the record before that one too: the one this writer last saw.
   */
  private async followsNewest(number: number): Promise<boolean> {
    const { store, folder, newest } = this;
    if (!newest) return (await listRecords(store, folder)).at(-1) === number;
    return (await readChecksum(store, folder, newest.number)) === newest.checksum;
  }

  private adopt(record: StoredRecord<Summary>): void {
    applyChanges(this.entries, record.changes);
    this.remember(record);
  }

  private remember(record: StoredRecord<Summary>): void {
    this.newest = record;
    if (record.base === record.number) this.allowanceBytes = record.sizeBytes;
    else this.allowanceBytes -= record.sizeBytes;
    this.allowanceBytes -= RECORD_OVERHEAD_BYTES;
  }

  private async prune(beforeNumber: number): Promise<void> {
    for (; this.oldestNumber < beforeNumber; this.oldestNumber++) {
      await this.store.remove(recordPath(this.folder, this.oldestNumber));
    }
  }
}
