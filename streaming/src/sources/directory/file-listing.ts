import { setTimeout as sleep } from "node:timers/promises";
import { type FileSet, type FoundFile, isTemporaryName, locate } from "@windrow/sinks/stores";
import { Notifier } from "../notifier.js";
import { isSameVersion } from "./file-position.js";
import { isLocal } from "./folder-filter.js";
import { FolderWatcher } from "./folder-watcher.js";

/** Times are on the clock of `performance.now`. */
export interface ListedFile extends FoundFile {
  /** When it was first seen as it is now. */
  readonly seenMs: number;
  /** When it last changed. For a file never seen otherwise, its modification time tells. */
  readonly changedMs: number;
}

const MIN_POLL_MS = 500;
/** The pause between walks, as a multiple of a walk's cost. It keeps an idle watcher cheap. */
const REST_PER_WORK = 200;
/** File events come in bursts, as when a file is written and renamed. */
const BURST_MS = 3;
/** Past this many, events may have been dropped, and a full listing costs no more. */
const MAX_EVENTS = 1000;

/** The current files of a set: updated by file events, and checked by periodic full listings. */
export class FileListing {
  /** By path. */
  files = new Map<string, ListedFile>();
  private folders = new Set<string>();
  private readonly changedPaths = new Set<string>();
  private readonly notifier = new Notifier();
  private readonly watcher?: FolderWatcher;
  private walkDueMs = 0;

  constructor(
    private readonly set: FileSet,
    private readonly mayEnter: (folder: string) => Promise<boolean>,
    isLive: boolean,
  ) {
    const root = set.store.location;
    if (isLive && isLocal(root))
      this.watcher = new FolderWatcher(root, (path) => this.onChange(path));
  }

  /** Makes the next refresh a whole walk. */
  invalidate(): void {
    this.walkDueMs = 0;
  }

  /** Resolves when a refresh may find a change. */
  async wait(timeoutMs: number, signal: AbortSignal): Promise<void> {
    if (this.changedPaths.size === 0) {
      await this.notifier.wait(Math.min(timeoutMs, this.walkDueMs - performance.now()), signal);
    }
    if (this.changedPaths.size > 0) await sleep(BURST_MS);
  }

  /** True if anything has changed. */
  async refresh(): Promise<boolean> {
    if (performance.now() >= this.walkDueMs) return this.walk();
    const paths = [...this.changedPaths];
    this.changedPaths.clear();
    const changes = await Promise.all(paths.map((path) => this.lookAt(path)));
    const hasWalkFound = this.walkDueMs === 0 && (await this.walk());
    return hasWalkFound || changes.includes(true);
  }

  close(): void {
    this.watcher?.close();
  }

  private onChange(path: string): void {
    const name = path.slice(path.lastIndexOf("/") + 1);
    const mayBeFolder = this.set.kind !== "file" && !isTemporaryName(name);
    if (!mayBeFolder && !this.set.holds(path)) return;
    if (this.changedPaths.size < MAX_EVENTS) this.changedPaths.add(path);
    else this.invalidate();
    this.notifier.notify();
  }

  private async lookAt(path: string): Promise<boolean> {
    const { store } = this.set;
    const entry = await store.stat(path);
    if (entry?.isFolder || this.folders.has(`${path}/`)) this.invalidate();
    if (!entry || entry.isFolder || !this.set.holds(path)) return this.files.delete(path);
    const earlier = this.files.get(path);
    this.files.set(path, dated({ ...entry, path, location: locate(store, path) }, earlier));
    return this.files.get(path) !== earlier;
  }

  private async walk(): Promise<boolean> {
    this.changedPaths.clear();
    const [beganMs, beganCpu] = [performance.now(), process.cpuUsage()];
    const folders = new Set<string>();
    const found = await this.set.walk(async (folder) => {
      if (!(await this.mayEnter(folder))) return false;
      this.watcher?.watch(folder);
      folders.add(folder);
      return true;
    });
    this.watcher?.keepOnly(folders);
    this.folders = folders;

    const earlier = this.files;
    this.files = new Map(found.map((file) => [file.path, dated(file, earlier.get(file.path))]));
    // The process's time includes other work, and the clock's includes waiting.
    const { user, system } = process.cpuUsage(beganCpu);
    const costMs = Math.min((user + system) / 1000, 2 * (performance.now() - beganMs));
    const restMs =
      this.changedPaths.size < MAX_EVENTS ? Math.max(MIN_POLL_MS, REST_PER_WORK * costMs) : 0;
    this.walkDueMs = performance.now() + restMs;
    return (
      found.length !== earlier.size ||
      found.some(({ path }) => this.files.get(path) !== earlier.get(path))
    );
  }
}

function dated(file: FoundFile, earlier?: ListedFile): ListedFile {
  if (earlier && isSameVersion(earlier, file)) return earlier;
  const seenMs = performance.now();
  const ageMs = earlier ? 0 : Math.max(Date.now() - file.modifiedMs, 0);
  return { ...file, seenMs, changedMs: seenMs - ageMs };
}
