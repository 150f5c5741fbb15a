import { openStore } from "@windrow/sinks/stores";
import type { Positions } from "../source.js";
import { type FilePosition, loadPosition } from "./file-position.js";
import { hashHead, headLength } from "./fingerprint.js";

export interface Entry {
  /** A number rather than a name, since names come and go. */
  readonly key: string;
  readonly position: FilePosition;
}

const KEY_PREFIX = "file:";

/** The position of every known file. It changes only by the chunks that the source has given. */
export class FileRegistry {
  private readonly byKey = new Map<string, Entry>();
  private lastNumber = 0;
  /** When each entry's file was first missed, on the clock of `performance.now`. */
  private missedMs = new Map<string, number>();
  /** Entries whose files exist, outside the present source. */
  private readonly elsewhere = new Set<string>();

  constructor(committed: Positions) {
    this.apply(committed);
  }

  /** Whether any file has given anything. */
  get hasTaken(): boolean {
    return this.entries().some(({ position }) => position.taken.bytes > 0);
  }

  entries(): Entry[] {
    return [...this.byKey.values()];
  }

  newKey(): string {
    return KEY_PREFIX + ++this.lastNumber;
  }

  apply(positions: Positions): void {
    for (const [key, position] of positions) {
      if (!key.startsWith(KEY_PREFIX)) continue;
      this.lastNumber = Math.max(this.lastNumber, Number(key.slice(KEY_PREFIX.length)));
      this.elsewhere.delete(key);
      if (position === null) this.byKey.delete(key);
      else this.byKey.set(key, { key, position: loadPosition(position) });
    }
  }

  /**
   * Notes which entries have no file now. When a missed file comes back, others may be on their
   * way, as in a restore, so every timer restarts.
   */
  miss(orphans: readonly Entry[]): void {
    const keys = new Set(orphans.map(({ key }) => key).filter((key) => !this.elsewhere.has(key)));
    const hasReturn = [...this.missedMs.keys()].some(
      (key) => !keys.has(key) && this.byKey.has(key),
    );
    const nowMs = performance.now();
    const sinceMs = (key: string) => (hasReturn ? nowMs : (this.missedMs.get(key) ?? nowMs));
    this.missedMs = new Map([...keys].map((key) => [key, sinceMs(key)]));
  }

  /** When the longest-missed file was first missed. */
  get firstMissedMs(): number {
    return [...this.missedMs.values()].reduce((a, b) => Math.min(a, b), Infinity);
  }

  /**
   * The entries to forget: those missed since `beforeMs` whose files are gone. An earlier run may
   * have read another folder or glob into the same lake, and those files are still remembered.
   */
  async expire(beforeMs: number): Promise<Entry[]> {
    const expired: Entry[] = [];
    for (const [key, sinceMs] of this.missedMs) {
      if (sinceMs > beforeMs) continue;
      this.missedMs.delete(key);
      const entry = this.byKey.get(key)!;
      if (await isGone(entry.position)) expired.push(entry);
      else this.elsewhere.add(key);
    }
    return expired;
  }
}

async function isGone({ location, isOverwritten }: FilePosition): Promise<boolean> {
  try {
    return isOverwritten ?? !(await openStore(location).stat(""));
  } catch {
    return false;
  }
}

/** Finds the entries whose first bytes a file shares, without comparing it to each in turn. */
export class PrefixIndex {
  /** By the length of the head, shortest first, and then by its hash. */
  private readonly byLength: [length: number, byHash: Map<number, Entry[]>][];

  constructor(entries: readonly Entry[]) {
    const byLength = new Map<number, Map<number, Entry[]>>();
    for (const entry of entries) {
      const { taken } = entry.position;
      const byHash = byLength.get(headLength(taken)) ?? new Map<number, Entry[]>();
      byLength.set(headLength(taken), byHash);
      if (!byHash.get(taken.head)?.push(entry)) byHash.set(taken.head, [entry]);
    }
    this.byLength = [...byLength].sort(([a], [b]) => a - b);
  }

  of(opening: Uint8Array): Entry[] {
    const found: Entry[][] = [];
    let hash = 0;
    let hashedLength = 0;
    for (const [length, byHash] of this.byLength) {
      if (length > opening.length) break;
      hash = hashHead(opening.subarray(hashedLength, length), hash);
      hashedLength = length;
      const entries = byHash.get(hash);
      if (entries) found.push(entries);
    }
    return found.flat();
  }
}
