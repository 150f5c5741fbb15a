import type { Json } from "@windrow/core/json";
import type { FileSet } from "@windrow/sinks/stores";
import type { Positions, SourceContext } from "../source.js";
import { CopyWaitTimer } from "./copy-wait-timer.js";
import type { ListedFile } from "./file-listing.js";
import { FileMatcher } from "./file-matcher.js";
import { type FilePosition, isSameVersion, storePosition, versionOf } from "./file-position.js";
import type { Entry, FileRegistry } from "./file-registry.js";
import { NOTHING_READ } from "./fingerprint.js";
import { inNaturalOrder } from "./natural-order.js";

/** A file that has something to read. */
export interface ReadTask {
  readonly key: string;
  readonly file: ListedFile;
  /** Where to begin, with the file's present name and size. */
  readonly position: FilePosition;
  readonly isSettled: boolean;
}

export interface Plan {
  readonly jobs: readonly ReadTask[];
  /** What changes without anything being read: files overwritten, and files forgotten. */
  readonly updates: Positions;
}

/** How long a missing file is remembered, in case it is on its way to another name. */
const GRACE_MS = 10_000;

/** Decides, from the files there are and the registry, what to read and what to forget. */
export class ReadPlanner {
  /** When there will be more to do even if no file changes, on the clock of `performance.now`. */
  dueMs = Infinity;
  private readonly copyWaitTimer: CopyWaitTimer;

  constructor(
    private readonly set: FileSet,
    private readonly registry: FileRegistry,
    private readonly settleMs: number,
    private readonly context: Pick<SourceContext<unknown>, "once" | "logger">,
  ) {
    this.copyWaitTimer = new CopyWaitTimer(!context.once);
  }

  /** In the `isBacklog` plan, files that an earlier run refused are tried again. */
  async plan(files: readonly ListedFile[], isBacklog: boolean): Promise<Plan> {
    const entries = this.registry.entries();
    const found = new FileMatcher(this.set.store, this.copyWaitTimer, files);
    this.copyWaitTimer.beginRound();
    await found.match(entries);
    this.dueMs = this.copyWaitTimer.dueMs;

    const jobs = [...found.fresh].map((file) =>
      this.job(this.registry.newKey(), file, { progress: "reading", taken: NOTHING_READ }),
    );
    for (const [{ key, position }, file] of found.known) {
      if (found.held.has(file) || !this.hasWork(position, file, isBacklog)) continue;
      jobs.push(this.job(key, file, position));
    }
    const orphans = entries.filter((entry) => !found.known.has(entry));
    const overwritten = this.noteOverwritten(orphans, found);
    // A folder with no files at all may be a disk that is not mounted, which proves nothing.
    const forgotten = await this.forget(files.length > 0 ? orphans : []);
    return {
      jobs: inNaturalOrder(jobs, ({ file }) => file.path),
      updates: new Map<string, Json>([...overwritten, ...forgotten]),
    };
  }

  /** Has a plan made when `file` settles. */
  awaitSettling(file: ListedFile): void {
    this.dueMs = Math.min(this.dueMs, file.changedMs + this.settleMs);
  }

  private job(
    key: string,
    file: ListedFile,
    from: Pick<FilePosition, "progress" | "taken">,
  ): ReadTask {
    const position = { ...from, ...versionOf(file), isOverwritten: undefined };
    return { key, file, position, isSettled: this.isSettled(file) };
  }

  private isSettled(file: ListedFile): boolean {
    return this.context.once || performance.now() >= file.changedMs + this.settleMs;
  }

  private hasWork(position: FilePosition, file: ListedFile, isBacklog: boolean): boolean {
    const hasChanged = !isSameVersion(position, file) || position.location !== file.location;
    if (hasChanged || position.progress === "reading") return true;
    if (position.progress === "refused") return isBacklog;
    if (position.progress === "done") return false;
    if (this.isSettled(file)) return true;
    this.awaitSettling(file);
    return false;
  }

  private noteOverwritten(orphans: readonly Entry[], found: FileMatcher): [string, Json][] {
    return orphans.flatMap(({ key, position }): [string, Json][] => {
      const replacement = found.byLocation.get(position.location);
      if (!replacement || found.held.has(replacement) || position.isOverwritten) return [];
      if (found.fresh.has(replacement) && position.taken.bytes > 0) {
        const isTruncated =
          replacement.id === position.id && replacement.sizeBytes < position.sizeBytes;
        this.context.logger.warn(
          `${position.location} was ${isTruncated ? "truncated" : "replaced"}, so it is read ` +
            "from its start as a new file; what was read from it before is kept.",
        );
      }
      return [[key, storePosition({ ...position, isOverwritten: true })]];
    });
  }

  private async forget(orphans: readonly Entry[]): Promise<[string, Json][]> {
    this.registry.miss(orphans);
    const expired = await this.registry.expire(
      performance.now() - (this.context.once ? 0 : GRACE_MS),
    );
    this.dueMs = Math.min(this.dueMs, this.registry.firstMissedMs + GRACE_MS);
    for (const { position } of expired) {
      if (position.progress === "reading" || position.progress === "waiting") {
        this.context.logger.warn(`${position.location} went away before its end could be read.`);
      }
    }
    return expired.map(({ key }) => [key, null]);
  }
}
