import type { ListedFile } from "./file-listing.js";
import type { OpenContent } from "./open-content.js";

/** A file that is unchanged for this long is no longer treated as a copy in progress. */
const STILL_MS = 2000;
/** Two live logs may stay identical, so the wait has a limit. A growing gzip file has none. */
const LONGEST_HOLD_MS = 30_000;

/** Limits how long a file is held back because it may turn out to be one already read. */
export class CopyWaitTimer {
  /** When the first of this round's holds runs out. */
  dueMs = Infinity;
  private sinceMs = new Map<string, number>();
  private earlierSinceMs = new Map<string, number>();

  constructor(private readonly canWait: boolean) {}

  beginRound(): void {
    this.earlierSinceMs = this.sinceMs;
    this.sinceMs = new Map();
    this.dueMs = Infinity;
  }

  holds(file: ListedFile, kind: OpenContent["kind"]): boolean {
    const nowMs = performance.now();
    const sinceMs = this.earlierSinceMs.get(file.path) ?? nowMs;
    const untilMs = Math.min(
      file.seenMs + STILL_MS,
      kind === "gzip" ? Infinity : sinceMs + LONGEST_HOLD_MS,
    );
    if (!this.canWait || nowMs >= untilMs) return false;
    this.sinceMs.set(file.path, sinceMs);
    this.dueMs = Math.min(this.dueMs, untilMs);
    return true;
  }
}
