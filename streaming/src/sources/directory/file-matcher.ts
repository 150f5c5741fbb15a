import type { Store } from "@windrow/sinks/stores";
import type { CopyWaitTimer } from "./copy-wait-timer.js";
import type { ListedFile } from "./file-listing.js";
import { isSameVersion } from "./file-position.js";
import type { Entry } from "./file-registry.js";
import { PrefixIndex } from "./file-registry.js";
import { beginsWithTail, type Fingerprint, hasSameStart, tailLength } from "./fingerprint.js";
import { inNaturalOrder } from "./natural-order.js";
import { type OpenContent, withFile } from "./open-content.js";

/**
 * Matches the files there are to the registry's entries. Names and inodes are both reused, so content
 * decides: a file continues an entry if it begins with the bytes taken for it. Two files can have
 * equal content, though, so the entry must have no other file, and something must link the two.
 */
export class FileMatcher {
  /** Each entry has one file at most. */
  readonly known = new Map<Entry, ListedFile>();
  readonly fresh = new Set<ListedFile>();
  /** Files to leave alone for now, such as a copy in progress and its original. */
  readonly held = new Set<ListedFile>();
  readonly byLocation: ReadonlyMap<string, ListedFile>;

  constructor(
    private readonly store: Store,
    private readonly copyWaitTimer: CopyWaitTimer,
    files: readonly ListedFile[],
  ) {
    this.byLocation = new Map(files.map((file) => [file.location, file]));
  }

  async match(entries: readonly Entry[]): Promise<void> {
    const unmatched = this.withoutLinks(this.matchUnchanged(entries));
    for (const file of unmatched) if (this.isBeingCompressed(file)) this.held.add(file);
    const changed = unmatched.filter((file) => !this.held.has(file));
    if (entries.length === 0 || changed.length === 0) {
      for (const file of changed) this.fresh.add(file);
      return;
    }
    const prefixes = new PrefixIndex(entries);
    // A file under a known name has the first claim to that name's entry.
    const unclaimed = entries.filter((entry) => !this.known.has(entry));
    const locations = new Set(unclaimed.map(({ position }) => position.location));
    const isNew = (file: ListedFile) => Number(!locations.has(file.location));
    for (const file of changed.sort((a, b) => isNew(a) - isNew(b))) {
      await withFile(this.store, file, (opened) =>
        this.matchByContent(file, opened, prefixes.of(opened.opening)),
      );
    }
  }

  /** Gives the files that are left. */
  private matchUnchanged(entries: readonly Entry[]): ListedFile[] {
    const left = new Set(this.byLocation.values());
    for (const entry of entries) {
      const { position } = entry;
      const file = this.byLocation.get(position.location);
      if (file && isSameVersion(file, position) && left.delete(file)) this.known.set(entry, file);
    }
    return [...left];
  }

  /** A file with several names, such as a `latest.csv` that links to another, is read once. */
  private withoutLinks(files: readonly ListedFile[]): ListedFile[] {
    const ids = new Set(files.map(({ id }) => id));
    const byId = new Map<string, ListedFile>();
    for (const file of this.known.values()) if (ids.has(file.id)) byId.set(file.id, file);
    return inNaturalOrder(files, ({ path }) => path).filter((file) => {
      const other = byId.get(file.id);
      byId.set(file.id, file);
      return !other || !isSameVersion(other, file);
    });
  }

  /** Content cannot show this when the original has not been read yet, but the name does. */
  private isBeingCompressed(file: ListedFile): boolean {
    const hasOriginal =
      file.name.endsWith(".gz") && this.byLocation.has(file.location.slice(0, -3));
    return hasOriginal && this.copyWaitTimer.holds(file, "gzip");
  }

  private async matchByContent(file: ListedFile, opened: OpenContent, alike: readonly Entry[]) {
    const candidates = alike.filter(
      (entry) => !this.known.has(entry) && this.isLinked(entry, file, opened),
    );
    const { entry, mayCatchUp } = await bestMatch(candidates, file, opened);
    const isUnread = !entry?.position.taken.bytes;
    const isBlank = opened.opening.length === 0;
    const original = isUnread && !isBlank ? await this.originalOf(file, opened, alike) : undefined;
    const mayBeCopy = mayCatchUp || (isUnread && isBlank) || original !== undefined;
    if (mayBeCopy && this.copyWaitTimer.holds(file, opened.kind)) {
      this.held.add(file);
      // Read any further, the original would no longer be a prefix of its copy.
      if (original) this.held.add(original);
    } else if (entry) this.known.set(entry, file);
    else this.fresh.add(file);
  }

  /** Whether anything besides its content suggests that `file` is what became of an entry's file. */
  private isLinked({ position }: Entry, file: ListedFile, { kind }: OpenContent): boolean {
    const isMoved = file.modifiedMs === position.modifiedMs;
    const isMovedAndGrown = file.id === position.id && file.sizeBytes > position.sizeBytes;
    const isNamedAfter = file.name.startsWith(position.location.split(/[/\\]/).at(-1)!);
    const hasLostItsName = this.byLocation.has(position.location);
    return isMoved || isMovedAndGrown || isNamedAfter || hasLostItsName || kind === "gzip";
  }

  /** Rotation copies or compresses a file before it empties or removes the original. */
  private async originalOf(
    file: ListedFile,
    { kind, opening }: OpenContent,
    alike: readonly Entry[],
  ) {
    const leastBytes = kind === "gzip" ? opening.length : file.sizeBytes;
    for (const entry of alike) {
      const other = this.known.get(entry);
      if (!other || entry.position.taken.bytes === 0) continue;
      if (other.id === file.id) return other;
      if (other.sizeBytes < leastBytes) continue;
      const start = await withFile(this.store, other, async (opened) => opened.opening);
      if (Buffer.compare(opening, start.subarray(0, opening.length)) === 0) return other;
    }
    return undefined;
  }
}

/** The entry that accounts for most of a file, and whether a longer one may match when it grows. */
async function bestMatch(candidates: Entry[], file: ListedFile, opened: OpenContent) {
  const isOwn = ({ position }: Entry) => Number(position.location === file.location);
  candidates.sort((a, b) => b.position.taken.bytes - a.position.taken.bytes || isOwn(b) - isOwn(a));
  let mayCatchUp = false;
  for (const entry of candidates) {
    const verdict = await compare(entry.position.taken, opened);
    if (verdict === "same") return { entry, mayCatchUp };
    mayCatchUp ||= verdict === "shorter";
  }
  return { entry: undefined, mayCatchUp };
}

async function compare(taken: Fingerprint, { content, opening }: OpenContent) {
  const length = tailLength(taken);
  const tail =
    taken.bytes <= opening.length
      ? opening.subarray(taken.bytes - length, taken.bytes)
      : await content.read(taken.bytes - length, Buffer.allocUnsafe(length));
  if (tail.length < length) return "shorter";
  return hasSameStart(taken, opening) && beginsWithTail(taken, tail) ? "same" : "different";
}
