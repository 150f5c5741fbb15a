import { type FSWatcher, watch } from "node:fs";
import { join } from "node:path";

/**
 * Watches for changes in local folders. It is only a hint: the system drops events under load, has a
 * limit on watches, and knows nothing of what other machines write to a network share.
 */
export class FolderWatcher {
  private readonly watchers = new Map<string, FSWatcher>();

  constructor(
    private readonly root: string,
    private readonly onChange: (path: string) => void,
  ) {}

  /** `folder` is "" or ends in a slash. It is watched afresh, as it may have been replaced. */
  watch(folder: string): void {
    const earlier = this.watchers.get(folder);
    try {
      const watcher = watch(join(this.root, folder), { persistent: false }, (_, name) => {
        if (name) this.onChange(folder + name);
      });
      this.watchers.set(
        folder,
        watcher.on("error", () => watcher.close()),
      );
    } catch {
      this.watchers.delete(folder);
    }
    earlier?.close();
  }

  keepOnly(folders: ReadonlySet<string>): void {
    for (const [folder, watcher] of this.watchers) {
      if (folders.has(folder)) continue;
      watcher.close();
      this.watchers.delete(folder);
    }
  }

  close(): void {
    this.keepOnly(new Set());
  }
}
