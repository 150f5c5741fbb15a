import { lengthened } from "../columns/typed-arrays.js";
import { hashNumber } from "../hash.js";
import { findInLattice, guessAxis, type LatticeView } from "./lattice-view.js";
import type { Points } from "./point-hash-table.js";

/** A lattice may have this many cells however few are places, or else `CELLS_PER_PLACE` for each. */
const FREE_CELLS = 1 << 22;
const CELLS_PER_PLACE = 8;
const FIRST_SIDE = 16;

/**
 * Finds places that share few distinct x and y, as those of any grid do. Each axis is numbered by
 * a table that stays in cache, and the two numbers lead straight to the slot. That is one cache
 * miss, where hashing both and checking them takes three.
 */
export class LatticeTable {
  private readonly columns = new Axis();
  private readonly rows = new Axis();
  private width = FIRST_SIDE;
  private height = FIRST_SIDE;
  /** By column and then row, a slot plus 1, or 0. */
  private cells: Int32Array = new Int32Array(this.width * this.height);
  private enteredCount = 0;

  constructor(private readonly places: Points) {}

  /** As `PointHashTable`'s. False, with no place added, once the places prove to be scattered. */
  findOrAddRows(x: Float64Array, y: Float64Array, slots: Int32Array, from: number, to: number) {
    if (!this.catchUp()) return false;
    const firstUnknown = findInLattice(this.view, x, y, slots, from, to);
    return firstUnknown === to || this.findOrAdd(x, y, slots, firstUnknown, to);
  }

  /** What it knows so far. It stays true as places are added, so other threads may search it. */
  get view(): LatticeView {
    return {
      cells: this.cells,
      height: this.height,
      columns: this.columns.guesses,
      rows: this.rows.guesses,
    };
  }

  private findOrAdd(x: Float64Array, y: Float64Array, slots: Int32Array, from: number, to: number) {
    if (!this.findCells(x, y, slots, from, to)) return false;
    this.columns.guessAfter(to - from);
    this.rows.guessAfter(to - from);
    const { cells, places } = this;
    for (let row = from; row < to; row++) {
      const cell = slots[row]!;
      if (cells[cell] === 0) cells[cell] = places.append(x[row]!, y[row]!) + 1;
      slots[row] = cells[cell]! - 1;
    }
    this.enteredCount = places.size;
    return true;
  }

  /** Enters the places that were appended without the table. */
  private catchUp(): boolean {
    const { x, y, size } = this.places;
    for (; this.enteredCount < size; this.enteredCount++) {
      const cell = this.cellOf(x[this.enteredCount]!, y[this.enteredCount]!);
      if (cell < 0) return false;
      this.cells[cell] = this.enteredCount + 1;
    }
    return true;
  }

  /** Kept apart from the reading of the cells, whose cache misses can then overlap. */
  private findCells(x: Float64Array, y: Float64Array, out: Int32Array, from: number, to: number) {
    for (let height = 0; height !== this.height; ) {
      height = this.height;
      for (let row = from; row < to; row++) {
        out[row] = this.cellOf(x[row]!, y[row]!);
        if (out[row]! < 0) return false;
      }
    }
    return true;
  }

  /** Negative if there is no room for it. A change of `height` moves the cells found before. */
  private cellOf(x: number, y: number): number {
    const column = this.columns.numberOf(x);
    const row = this.rows.numberOf(y);
    const fits = column < this.width && row < this.height;
    return fits || this.grow(column, row) ? column * this.height + row : -1;
  }

  private grow(column: number, row: number): boolean {
    const width = column < this.width ? this.width : 2 * this.width;
    const height = row < this.height ? this.height : 2 * this.height;
    if (width * height > Math.max(FREE_CELLS, CELLS_PER_PLACE * this.places.size)) return false;
    const cells = new Int32Array(new SharedArrayBuffer(4 * width * height));
    for (let at = 0; at < this.width; at++) {
      cells.set(this.cells.subarray(at * this.height, (at + 1) * this.height), at * height);
    }
    [this.width, this.height, this.cells] = [width, height, cells];
    return true;
  }
}

/** Numbers one coordinate's distinct values. Linear probing, at most a quarter full. */
class Axis {
  /** By number. */
  private values = new Float64Array(FIRST_SIDE);
  guesses = guessAxis(new Float64Array(0));
  private guessedSize = 0;
  private lookupCount = 0;
  private size = 0;
  /** A value, and its number plus 1 or else 0, for each bucket. */
  private buckets = new Float64Array(8 * FIRST_SIDE);

  numberOf(value: number): number {
    const at = bucketOf(this.buckets, value);
    return this.buckets[at + 1] === 0 ? this.add(value, at) : (this.buckets[at + 1]! - 1) | 0;
  }

  /** Makes the guesses anew if values were added, once enough rows went without them to pay for it. */
  guessAfter(lookupCount: number): void {
    this.lookupCount += lookupCount;
    if (this.guessedSize === this.size || this.lookupCount < 16 * this.size) return;
    this.guesses = guessAxis(this.values.slice(0, this.size));
    this.guessedSize = this.size;
    this.lookupCount = 0;
  }

  private add(value: number, at: number): number {
    const old = this.buckets;
    this.values = lengthened(this.values, this.size + 1);
    this.values[this.size] = value;
    old[at] = value;
    old[at + 1] = ++this.size;
    if (8 * this.size > old.length) {
      this.buckets = new Float64Array(2 * old.length);
      for (let from = 0; from < old.length; from += 2) {
        if (old[from + 1] === 0) continue;
        this.buckets.set(old.subarray(from, from + 2), bucketOf(this.buckets, old[from]!));
      }
    }
    return this.size - 1;
  }
}

/** The value's bucket, or the empty one where it belongs. */
function bucketOf(buckets: Float64Array, value: number): number {
  const mask = buckets.length - 2;
  let at = hashNumber(value) & mask;
  while (buckets[at + 1] !== 0 && buckets[at] !== value) at = (at + 2) & mask;
  return at;
}
