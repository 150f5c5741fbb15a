import { hashNumber } from "../hash.js";

/** Rows are hashed this many at a time, so that their cache misses overlap. */
export const LOOKUP_ROWS = 256;

/** The places that a table indexes. They may also be appended to without it. */
export interface Points {
  readonly size: number;
  readonly x: Float64Array;
  readonly y: Float64Array;
  append(x: number, y: number): number;
}

/** Takes what was read only to bring it into cache, so that the reads are not optimised away. */
const touched = new Float64Array(1);
const hashes = new Int32Array(LOOKUP_ROWS);
const firstEntries = new Int32Array(LOOKUP_ROWS);

/** Finds places that lie anywhere. It indexes appended places at the next lookup. */
export class PointHashTable {
  /**
   * Linear probing, at most half full. An entry is 0, or a slot plus 1 in the bits that number the
   * buckets and its hash in the rest, which tells most other places apart without a look at them.
   */
  private entries = new Int32Array(4 * LOOKUP_ROWS);
  private hashedCount = 0;

  constructor(private readonly places: Points) {}

  /** Fills `slots` from row `from` to before `to`, at most `LOOKUP_ROWS` further. It always can. */
  findOrAddRows(x: Float64Array, y: Float64Array, slots: Int32Array, from: number, to: number) {
    this.catchUp(to - from);
    this.hashRows(x, y, from, to);
    this.touchCandidates(to - from);
    for (let row = from; row < to; row++)
      slots[row] = this.probe(x[row]!, y[row]!, hashes[row - from]!);
    return true;
  }

  /** Reads the place in each first bucket, for the same reason as `hashRows` reads the bucket. */
  private touchCandidates(count: number): void {
    const { x, y } = this.places;
    const mask = this.entries.length - 1;
    let sum = 0;
    for (let at = 0; at < count; at++) {
      const slot = Math.max(0, (firstEntries[at]! & mask) - 1);
      sum += x[slot]! + y[slot]!;
    }
    touched[0] = sum;
  }

  private probe(x: number, y: number, code: number): number {
    const { entries, places } = this;
    const mask = entries.length - 1;
    let bucket = code & mask;
    for (let entry = entries[bucket]!; entry !== 0; entry = entries[bucket]!) {
      const slot = (entry & mask) - 1;
      const hasSameHash = ((entry ^ code) & ~mask) === 0;
      if (hasSameHash && places.x[slot] === x && places.y[slot] === y) return slot;
      bucket = (bucket + 1) & mask;
    }
    entries[bucket] = (code & ~mask) | ++this.hashedCount;
    return places.append(x, y);
  }

  /** Enters every place there is, and makes room for `count` more. */
  private catchUp(count: number): void {
    const { size } = this.places;
    if (2 * (size + count) > this.entries.length) {
      this.entries = new Int32Array(2 ** Math.ceil(Math.log2(3 * (size + count))));
      this.hashedCount = 0;
    }
    while (this.hashedCount < size) this.enter(Math.min(size, this.hashedCount + LOOKUP_ROWS));
  }

  private enter(endSlot: number): void {
    const { entries, hashedCount: firstSlot } = this;
    const mask = entries.length - 1;
    this.hashRows(this.places.x, this.places.y, firstSlot, endSlot);
    for (let slot = firstSlot; slot < endSlot; slot++) {
      const code = hashes[slot - firstSlot]!;
      let bucket = code & mask;
      while (entries[bucket] !== 0) bucket = (bucket + 1) & mask;
      entries[bucket] = (code & ~mask) | (slot + 1);
    }
    this.hashedCount = endSlot;
  }

  /** Also reads each hash's first bucket: no read waits for another, and probes then hit cache. */
  private hashRows(x: Float64Array, y: Float64Array, from: number, to: number): void {
    const { entries } = this;
    const mask = entries.length - 1;
    for (let row = from; row < to; row++)
      hashes[row - from] = hashNumber(y[row]!, hashNumber(x[row]!));
    for (let at = 0; at < to - from; at++) firstEntries[at] = entries[hashes[at]! & mask]!;
  }
}
