const FIRST_CAPACITY = 1024;
/** Rows are hashed this many at a time, so that their cache misses overlap. */
const LOOKUP_ROWS = 256;
/** Rows in a run are compared this many at a time, as bytes. */
const RUN_ROWS = 2048;

const pair = new Float64Array(2);
const pairWords = new Int32Array(pair.buffer);
const hashes = new Int32Array(LOOKUP_ROWS);
const firstEntries = new Int32Array(LOOKUP_ROWS);

/** Numbers `(x, y)` places densely, in the order they are first seen. -0 is the same as 0. */
export class PlaceIndex {
  size = 0;
  /** Coordinates by slot, in memory that threads can share. Growth replaces the arrays. */
  x = sharedDoubles(FIRST_CAPACITY);
  y = sharedDoubles(FIRST_CAPACITY);
  /**
   * Linear probing, at most half full. An entry is 0, or a slot plus 1 in the bits that number the
   * buckets and its hash in the rest, which tells most other places apart without a look at them.
   */
  private table = new Int32Array(2 * FIRST_CAPACITY);

  /** The slot of a place, which is added if it is new. Neither coordinate may be NaN. */
  slotOf(x: number, y: number): number {
    this.reserve(1);
    return this.findOrAdd(x, y, hash(x, y));
  }

  /**
   * Fills `slots` with the slot of each row. Sweeps tend to visit places in the same order, so
   * the slot after the previous row's is tried before the hash table.
   */
  assign(x: Float64Array, y: Float64Array, slots: Int32Array): void {
    let lookupRows = 1;
    for (let row = 0; row < slots.length; ) {
      const runRow = Math.min(slots.length, row + lookupRows);
      this.lookUp(x, y, slots, row, runRow);
      row = this.followRun(x, y, slots, runRow);
      lookupRows = row > runRow ? 1 : Math.min(2 * lookupRows, LOOKUP_ROWS);
    }
  }

  private lookUp(x: Float64Array, y: Float64Array, slots: Int32Array, from: number, to: number) {
    this.reserve(to - from);
    for (let row = from; row < to; row++) hashes[row - from] = hash(x[row]!, y[row]!);
    prefetch(this.table, to - from);
    for (let row = from; row < to; row++) {
      slots[row] = this.findOrAdd(x[row]!, y[row]!, hashes[row - from]!);
    }
  }

  /** Assigns consecutive slots while the rows match them. Returns the first row that does not. */
  private followRun(x: Float64Array, y: Float64Array, slots: Int32Array, firstRow: number): number {
    const shift = slots[firstRow - 1]! + 1 - firstRow;
    const endRow = Math.min(slots.length, this.size - shift);
    let row = this.matchRows(x, y, shift, firstRow, Math.min(endRow, firstRow + RUN_ROWS));
    if (row === firstRow + RUN_ROWS) {
      while (row + RUN_ROWS <= endRow && this.matchesBlock(x, y, shift, row)) row += RUN_ROWS;
      row = this.matchRows(x, y, shift, row, endRow);
    }
    for (let at = firstRow; at < row; at++) slots[at] = at + shift;
    return row;
  }

  /** The first row from `from` on that is not the place in slot `row + shift`, or `to`. */
  private matchRows(x: Float64Array, y: Float64Array, shift: number, from: number, to: number) {
    const { x: knownX, y: knownY } = this;
    let row = from;
    while (row < to && knownX[row + shift] === x[row] && knownY[row + shift] === y[row]) row++;
    return row;
  }

  private matchesBlock(x: Float64Array, y: Float64Array, shift: number, row: number): boolean {
    return (
      blockAt(x, row).equals(blockAt(this.x, row + shift)) &&
      blockAt(y, row).equals(blockAt(this.y, row + shift))
    );
  }

  private findOrAdd(x: number, y: number, code: number): number {
    const { table } = this;
    const mask = table.length - 1;
    let bucket = code & mask;
    for (let entry = table[bucket]!; entry !== 0; entry = table[bucket]!) {
      const slot = (entry & mask) - 1;
      if (((entry ^ code) & ~mask) === 0 && this.x[slot] === x && this.y[slot] === y) return slot;
      bucket = (bucket + 1) & mask;
    }
    const slot = this.size++;
    this.x[slot] = x + 0;
    this.y[slot] = y + 0;
    table[bucket] = (code & ~mask) | (slot + 1);
    return slot;
  }

  /** Makes room for `count` more places, at most `LOOKUP_ROWS`. */
  private reserve(count: number): void {
    if (this.size + count <= this.x.length) return;
    // Small indexes grow faster, since it is rehashing that costs, not the memory.
    const capacity = this.x.length * (this.size < 1 << 19 ? 4 : 2);
    const { x, y, size } = this;
    this.x = sharedDoubles(capacity);
    this.y = sharedDoubles(capacity);
    this.table = new Int32Array(2 * capacity);
    this.size = 0;
    const slots = new Int32Array(LOOKUP_ROWS);
    for (let from = 0; from < size; from += LOOKUP_ROWS) {
      const to = Math.min(size, from + LOOKUP_ROWS);
      this.lookUp(x.subarray(from, to), y.subarray(from, to), slots, 0, to - from);
    }
  }
}

/** Reads the first bucket of each hash. No read waits for another, and the probes then hit cache. */
function prefetch(table: Int32Array, count: number): void {
  const mask = table.length - 1;
  for (let at = 0; at < count; at++) firstEntries[at] = table[hashes[at]! & mask]!;
}

function blockAt(values: Float64Array, first: number): Buffer {
  return Buffer.from(values.buffer, values.byteOffset + first * 8, RUN_ROWS * 8);
}

function sharedDoubles(length: number): Float64Array {
  return new Float64Array(new SharedArrayBuffer(length * Float64Array.BYTES_PER_ELEMENT));
}

function hash(x: number, y: number): number {
  pair[0] = x + 0;
  pair[1] = y + 0;
  return mix(mix(mix(mix(pairWords[0]!) ^ pairWords[1]!) ^ pairWords[2]!) ^ pairWords[3]!);
}

function mix(word: number): number {
  const spread = Math.imul(word ^ (word >>> 15), 0x9e3779b1);
  return spread ^ (spread >>> 16);
}
