import type { Entry } from "./file-registry.js";
import { hashHead, headLength } from "./fingerprint.js";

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
