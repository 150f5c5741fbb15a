const EMPTY = -1;
const FIRST_CAPACITY = 1024;

const pair = new Float64Array(2);
const pairWords = new Int32Array(pair.buffer);

/** Numbers `(x, y)` places densely, in the order they are first seen. -0 is the same as 0. */
export class PlaceIndex {
  size = 0;
  /** Coordinates by slot, in memory that threads can share. Growth replaces the arrays. */
  x = sharedDoubles(FIRST_CAPACITY);
  y = sharedDoubles(FIRST_CAPACITY);
  /** Slots by hash, with linear probing. At most half full. */
  private table = new Int32Array(2 * FIRST_CAPACITY).fill(EMPTY);

  /** The slot of a place, which is added if it is new. Neither coordinate may be NaN. */
  slotOf(x: number, y: number): number {
    const { table } = this;
    const mask = table.length - 1;
    for (let bucket = hash(x, y) & mask; ; bucket = (bucket + 1) & mask) {
      const slot = table[bucket]!;
      if (slot === EMPTY) return this.add(x, y, bucket);
      if (this.x[slot] === x && this.y[slot] === y) return slot;
    }
  }

  /**
   * Fills `slots` with the slot of each row. Sweeps tend to visit places in the same order, so
   * the slot after the previous row's is tried before the hash table.
   */
  assign(x: Float64Array, y: Float64Array, slots: Int32Array): void {
    for (let row = 0; row < slots.length; ) {
      const slot = this.slotOf(x[row]!, y[row]!);
      slots[row] = slot;
      row = this.followRun(x, y, slots, row + 1, slot + 1);
    }
  }

  /** Assigns consecutive slots while the rows match them. Returns the first row that does not. */
  private followRun(
    x: Float64Array,
    y: Float64Array,
    slots: Int32Array,
    firstRow: number,
    firstSlot: number,
  ): number {
    const { x: knownX, y: knownY } = this;
    const endRow = Math.min(slots.length, firstRow + this.size - firstSlot);
    let row = firstRow;
    for (let slot = firstSlot; row < endRow; row++, slot++) {
      if (knownX[slot] !== x[row] || knownY[slot] !== y[row]) break;
      slots[row] = slot;
    }
    return row;
  }

  private add(x: number, y: number, bucket: number): number {
    const slot = this.size++;
    this.x[slot] = x + 0;
    this.y[slot] = y + 0;
    this.table[bucket] = slot;
    if (this.size === this.x.length) this.grow();
    return slot;
  }

  private grow(): void {
    const capacity = 2 * this.size;
    const x = sharedDoubles(capacity);
    const y = sharedDoubles(capacity);
    x.set(this.x);
    y.set(this.y);
    const table = new Int32Array(2 * capacity).fill(EMPTY);
    const mask = table.length - 1;
    for (let slot = 0; slot < this.size; slot++) {
      let bucket = hash(x[slot]!, y[slot]!) & mask;
      while (table[bucket] !== EMPTY) bucket = (bucket + 1) & mask;
      table[bucket] = slot;
    }
    this.x = x;
    this.y = y;
    this.table = table;
  }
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
