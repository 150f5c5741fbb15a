import { WindrowError } from "@windrow/core/errors";
import { formatCount } from "@windrow/core/wording";
import { bucketOf, isSameKey } from "./keys.js";

/** Just under what a `Map` can hold. */
const MAX_KEYS = 16_000_000;
const NONE = -1;
/** In `nextInBucket`, marks a slot that has no key. */
const VACANT = -2;

/** Numbers keys densely. The slot of a removed key is used again. */
export class KeyIndex<Key> {
  /** By slot. */
  readonly keys: Key[] = [];
  private readonly firstInBucket = new Map<unknown, number>();
  private readonly nextInBucket: number[] = [];
  private freeSlots: number[] = [];
  private lastSlot = NONE;

  /** An index of `keys` in their slots, of which those that fail `isUsed` are free. */
  static of<Key>(keys: readonly Key[], isUsed: (slot: number) => boolean): KeyIndex<Key> {
    const index = new KeyIndex<Key>();
    const free: number[] = [];
    for (const [slot, key] of keys.entries()) {
      if (isUsed(slot)) index.lookUp(key);
      else {
        index.keys.push(undefined as Key);
        index.nextInBucket.push(VACANT);
        free.push(slot);
      }
    }
    index.freeSlots = free;
    return index;
  }

  /** The slot of a key, which is added if it is new. */
  slotOf(key: Key): number {
    // Sensors tend to report in the same order every time, and this spares them the hash table.
    const next = this.lastSlot + 1;
    const isNext = next < this.keys.length && isSameKey(this.keys[next], key);
    this.lastSlot = isNext && this.nextInBucket[next] !== VACANT ? next : this.lookUp(key);
    return this.lastSlot;
  }

  remove(slot: number): void {
    const { firstInBucket, nextInBucket } = this;
    const bucket = bucketOf(this.keys[slot]);
    const next = nextInBucket[slot]!;
    let earlier = firstInBucket.get(bucket)!;
    if (earlier !== slot) {
      while (nextInBucket[earlier] !== slot) earlier = nextInBucket[earlier]!;
      nextInBucket[earlier] = next;
    } else if (next === NONE) firstInBucket.delete(bucket);
    else firstInBucket.set(bucket, next);
    this.keys[slot] = undefined as Key;
    nextInBucket[slot] = VACANT;
    this.freeSlots.push(slot);
  }

  private lookUp(key: Key): number {
    const bucket = bucketOf(key);
    const first = this.firstInBucket.get(bucket) ?? NONE;
    for (let slot = first; slot !== NONE; slot = this.nextInBucket[slot]!) {
      if (isSameKey(this.keys[slot], key)) return slot;
    }
    const slot = this.freeSlots.pop() ?? this.keys.length;
    if (slot === MAX_KEYS) {
      throw new WindrowError(
        `An operator holds over ${formatCount(MAX_KEYS)} keys, which is the limit; use a ` +
          "shorter window, or a batch job, which keeps its keys on disk.",
      );
    }
    const kept = detached(key) as Key;
    this.keys[slot] = kept;
    this.nextInBucket[slot] = first;
    this.firstInBucket.set(typeof key === "string" ? kept : bucket, slot);
    return slot;
  }
}

/**
 * A copy. Text that was cut from a chunk of input would keep the whole chunk in memory. Keeping the
 * user's own tuples would teach V8 to allocate all later ones as long-lived, which is slow.
 */
function detached(key: unknown): unknown {
  if (typeof key === "string") return ` ${key}`.slice(1);
  return Array.isArray(key) ? key.map(detached) : key;
}
