import { countingTo } from "@windrow/core/columns";
import type { KeyTable } from "./key-table.js";

/** Keys are ASCII with no NUL, so 0 can stand for "the key has ended". */
const RADIX = 128;
const INSERTION_SORT_LIMIT = 16;

/** The ids of a table's keys in byte order: a radix sort, from the first byte on. */
export function sortKeys(keys: KeyTable): Int32Array {
  const sorter = new KeySorter(keys.text.bytes, keys.starts, keys.size);
  return sorter.sort();
}

class KeySorter {
  private readonly ids: Int32Array;
  private readonly moved: Int32Array;
  /** The byte that each of `ids` is being distributed by. */
  private readonly digits: Uint8Array;
  private readonly counts = new Int32Array(RADIX);
  /** Start, end and depth of each span of `ids` whose keys are known to agree up to depth. */
  private readonly unsorted: number[] = [];

  constructor(
    private readonly bytes: Uint8Array,
    private readonly starts: Int32Array,
    size: number,
  ) {
    this.ids = countingTo(size);
    this.moved = new Int32Array(size);
    this.digits = new Uint8Array(size);
  }

  sort(): Int32Array {
    const { unsorted } = this;
    unsorted.push(0, this.ids.length, 0);
    while (unsorted.length > 0) {
      const depth = unsorted.pop()!;
      const end = unsorted.pop()!;
      const start = unsorted.pop()!;
      if (end - start <= INSERTION_SORT_LIMIT) this.insertionSort(start, end, depth);
      else this.distribute(start, end, depth);
    }
    return this.ids;
  }

  private digitOf(id: number, depth: number): number {
    const at = this.starts[id]! + depth;
    return at < this.starts[id + 1]! ? this.bytes[at]! : 0;
  }

  /** Orders a span by its byte at `depth`, and notes the spans that still tie. */
  private distribute(start: number, end: number, depth: number): void {
    this.countDigits(start, end, depth);
    if (this.counts[this.digits[start]!] === end - start) {
      this.unsorted.push(start, end, depth + 1);
    } else {
      this.layOutBuckets(start, depth);
      this.moveToBuckets(start, end);
    }
  }

  private countDigits(start: number, end: number, depth: number): void {
    const { ids, digits, counts } = this;
    counts.fill(0);
    for (let i = start; i < end; i++) {
      digits[i] = this.digitOf(ids[i]!, depth);
      counts[digits[i]!]!++;
    }
  }

  /** Turns each digit's count into where its bucket starts. */
  private layOutBuckets(start: number, depth: number): void {
    const { counts } = this;
    for (let digit = 0, next = start; digit < RADIX; digit++) {
      const count = counts[digit]!;
      if (count > 1) this.unsorted.push(next, next + count, depth + 1);
      counts[digit] = next;
      next += count;
    }
  }

  private moveToBuckets(start: number, end: number): void {
    const { ids, moved, digits, counts } = this;
    for (let i = start; i < end; i++) moved[i] = ids[i]!;
    for (let i = start; i < end; i++) ids[counts[digits[i]!]!++] = moved[i]!;
  }

  private insertionSort(start: number, end: number, depth: number): void {
    const { ids } = this;
    for (let i = start + 1; i < end; i++) {
      const id = ids[i]!;
      let to = i;
      for (; to > start && this.precedes(id, ids[to - 1]!, depth); to--) ids[to] = ids[to - 1]!;
      ids[to] = id;
    }
  }

  /** It ends because no two keys are equal. */
  private precedes(a: number, b: number, fromDepth: number): boolean {
    for (let depth = fromDepth; ; depth++) {
      const difference = this.digitOf(a, depth) - this.digitOf(b, depth);
      if (difference !== 0) return difference < 0;
    }
  }
}
