import { type ByteSpan, ByteWriter, compareBytes, lengthened } from "@windrow/core/columns";

const FIRST_BUCKETS = 1024;

/** Numbers distinct keys densely, in the order they are first seen. */
export class KeyTable {
  size = 0;
  /** Key `id` is `text.bytes` from `starts[id]` to `starts[id + 1]`. */
  readonly text = new ByteWriter();
  starts: Int32Array = new Int32Array(FIRST_BUCKETS);
  /** A hash and `id + 1` for each bucket, with linear probing. At most half full. */
  private buckets = new Int32Array(2 * FIRST_BUCKETS);

  private lastId = 0;
  /** Whether the last key was the one first seen after the key before it. */
  private isInStep = false;

  /** What its keys take up, with their share of the buckets. */
  get sizeBytes(): number {
    return this.text.length + 32 * this.size;
  }

  /**
   * A key that is new gets the id `size`. While keys recur in the order they first came, as the
   * places of one window after another do, they are found with no hash and no cache miss.
   */
  idOf(key: ByteSpan): number {
    const nextId = this.lastId + 1;
    const isNext = this.isInStep && nextId < this.size && this.holds(nextId, key);
    this.lastId = isNext ? nextId : this.lookUp(key);
    this.isInStep = this.lastId === nextId;
    return this.lastId;
  }

  /** Keeps the memory for the next keys. */
  clear(): void {
    this.size = 0;
    this.text.length = 0;
    this.buckets.fill(0);
  }

  private lookUp(key: ByteSpan): number {
    const { buckets } = this;
    const hash = hashOf(key);
    const mask = buckets.length - 2;
    for (let at = hash & mask; ; at = (at + 2) & mask) {
      const id = buckets[at + 1]! - 1;
      if (id < 0) return this.add(key, hash, at);
      if (buckets[at] === hash && this.holds(id, key)) return id;
    }
  }

  private holds(id: number, key: ByteSpan): boolean {
    const start = this.starts[id]!;
    const length = this.starts[id + 1]! - start;
    if (length !== key.end - key.start) return false;
    return compareBytes(this.text.view, start, key.view, key.start, length) === 0;
  }

  private add(key: ByteSpan, hash: number, at: number): number {
    const id = this.size++;
    this.text.append(key);
    this.starts = lengthened(this.starts, this.size + 1);
    this.starts[this.size] = this.text.length;
    this.buckets[at] = hash;
    this.buckets[at + 1] = id + 1;
    if (4 * this.size > this.buckets.length) this.rehash();
    return id;
  }

  private rehash(): void {
    const old = this.buckets;
    const buckets = new Int32Array(2 * old.length);
    const mask = buckets.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let at = old[from]! & mask;
      while (buckets[at + 1] !== 0) at = (at + 2) & mask;
      buckets[at] = old[from]!;
      buckets[at + 1] = old[from + 1]!;
    }
    this.buckets = buckets;
  }
}

/** FNV-1a, with its high bits folded down into those that choose a bucket. */
function hashOf({ bytes, start, end }: ByteSpan): number {
  let hash = 0x811c9dc5 | 0;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at]!, 0x01000193);
  return hash ^ (hash >>> 15);
}
