import { bytesOf, copyNumbers, isConstant } from "../columns/bytes.js";
import { countingTo } from "../columns/typed-arrays.js";
import { LatticeTable } from "./lattice-table.js";
import type { LatticeView } from "./lattice-view.js";
import { LOOKUP_ROWS, PointHashTable } from "./point-hash-table.js";

/** Among shuffled rows, a shorter run of known slots is chance. */
const MIN_RUN_ROWS = 8;
const FIRST_CAPACITY = 1024;
const MIN_RETRY_SIZE = 1 << 20;
/** A bit for each way to sweep a grid: by columns or by rows, with x and y rising or falling. */
const ALL_SWEEPS = 0xff;

const [loneX, loneY, loneSlot] = [new Float64Array(1), new Float64Array(1), new Int32Array(1)];

/**
 * Numbers `(x, y)` places densely, in the order they are first seen. -0 is the same as 0, and no
 * coordinate may be NaN. A grid that is swept in the same order each time needs no hashing: its
 * first sweep is sorted, so each place is new, and later ones visit slot after slot.
 */
export class PointIndex {
  size = 0;
  /** Whether the last `slotsOf` is known to have given one slot after another. */
  wereConsecutive = false;
  /** Coordinates by slot, in memory that threads can share. Growth replaces the arrays. */
  x = sharedDoubles(FIRST_CAPACITY);
  y = sharedDoubles(FIRST_CAPACITY);
  private table: LatticeTable | PointHashTable = new LatticeTable(this);
  /** A large grid looks scattered until enough of it has been seen. */
  private retryLatticeAt = Infinity;
  /** The sweeps in whose order the places so far are. */
  private sweeps = ALL_SWEEPS;
  private lastSlot = -1;
  private slots = new Int32Array(0);
  /** 0, 1, 2 and so on. */
  private allSlots: Int32Array = new Int32Array(0);

  /** Undefined if the places are scattered. */
  get lattice(): LatticeView | undefined {
    return this.table instanceof LatticeTable ? this.table.view : undefined;
  }

  /** The slot of a place, which is added if it is new. */
  slotOf(x: number, y: number): number {
    loneX[0] = x;
    loneY[0] = y;
    this.lookUp(loneX, loneY, loneSlot, 0, 1);
    return loneSlot[0]!;
  }

  /** The slot of each row. The array must not be changed, and lasts until the next call. */
  slotsOf(x: Float64Array, y: Float64Array): Int32Array {
    const firstSlot = this.sweeps === 0 ? this.nextSlot : this.bisect(x[0]!, y[0]!);
    const endSlot = firstSlot + x.length;
    this.wereConsecutive =
      endSlot <= this.size && isSliceOf(y, this.y, firstSlot) && isSliceOf(x, this.x, firstSlot);
    if (this.wereConsecutive) {
      this.lastSlot = endSlot - 1;
      if (this.allSlots.length < endSlot)
        this.allSlots = countingTo(Math.min(2 * endSlot, this.x.length));
      return this.allSlots.subarray(firstSlot, endSlot);
    }
    if (this.slots.length < x.length) this.slots = new Int32Array(2 * x.length);
    const slots = this.slots.subarray(0, x.length);
    // A lone station's rows all have one place.
    if (x.length > 1 && isConstant(y) && isConstant(x))
      return slots.fill(this.slotOf(x[0]!, y[0]!));
    this.lastSlot = firstSlot - 1;
    this.assign(x, y, slots);
    return slots;
  }

  private get nextSlot(): number {
    return this.lastSlot + 1 < this.size ? this.lastSlot + 1 : 0;
  }

  /** While the places are sorted: the first slot that is not before `(x, y)`. */
  private bisect(x: number, y: number): number {
    const sweep = this.sweeps & -this.sweeps;
    let [low, high] = [0, this.size];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (sweepsOf(x - this.x[middle]!, y - this.y[middle]!) & sweep) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private assign(x: Float64Array, y: Float64Array, slots: Int32Array): void {
    let lookupRows = 1;
    for (let row = 0; row < slots.length; this.lastSlot = slots[row - 1]!) {
      const firstRow = row;
      row = this.followRun(x, y, slots, row);
      if (row === firstRow) row = this.appendSorted(x, y, slots, row);
      this.wereConsecutive = row - firstRow === slots.length;
      if (row === firstRow) {
        row = Math.min(slots.length, row + lookupRows);
        this.lookUp(x, y, slots, firstRow, row);
        lookupRows = Math.min(2 * lookupRows, LOOKUP_ROWS);
      } else if (row - firstRow >= MIN_RUN_ROWS || lookupRows < LOOKUP_ROWS) {
        lookupRows = 1;
      }
    }
  }

  private lookUp(x: Float64Array, y: Float64Array, slots: Int32Array, from: number, to: number) {
    this.reserve(to - from);
    if (this.size >= this.retryLatticeAt) {
      this.table = new LatticeTable(this);
      this.retryLatticeAt = Infinity;
    }
    if (this.table.findOrAddRows(x, y, slots, from, to)) return;
    this.table = new PointHashTable(this);
    this.retryLatticeAt = Math.max(4 * this.size, MIN_RETRY_SIZE);
    this.table.findOrAddRows(x, y, slots, from, to);
  }

  /** For a table, which has made sure that the place is new and has room. */
  append(x: number, y: number): number {
    const slot = this.size++;
    if (slot > 0) this.sweeps &= sweepsOf(x - this.x[slot - 1]!, y - this.y[slot - 1]!);
    this.x[slot] = x + 0;
    this.y[slot] = y + 0;
    return slot;
  }

  /** Assigns consecutive slots while the rows match them. Returns the first row that does not. */
  private followRun(x: Float64Array, y: Float64Array, slots: Int32Array, firstRow: number): number {
    const { x: knownX, y: knownY } = this;
    const shift = this.nextSlot - firstRow;
    const endRow = Math.min(slots.length, this.size - shift);
    let row = firstRow;
    for (
      ;
      row < endRow && knownX[row + shift] === x[row] && knownY[row + shift] === y[row];
      row++
    ) {
      slots[row] = row + shift;
    }
    return row;
  }

  /** Adds rows while each sorts after every known place. Returns the first that does not. */
  private appendSorted(x: Float64Array, y: Float64Array, slots: Int32Array, firstRow: number) {
    if (this.sweeps === 0) return firstRow;
    this.reserve(slots.length - firstRow);
    const { x: knownX, y: knownY } = this;
    let { sweeps, size } = this;
    let row = firstRow;
    for (; row < slots.length; row++, size++) {
      if (size > 0) {
        const step = sweepsOf(x[row]! - knownX[size - 1]!, y[row]! - knownY[size - 1]!);
        if ((sweeps & step) === 0) break;
        sweeps &= step;
      }
      knownX[size] = x[row]! + 0;
      knownY[size] = y[row]! + 0;
      slots[row] = size;
    }
    this.sweeps = sweeps;
    this.size = size;
    return row;
  }

  /** Makes room for `count` more places. */
  private reserve(count: number): void {
    if (this.size + count <= this.x.length) return;
    // Pages cost nothing until they are touched, so generous growth only saves copying.
    const capacity = 4 * (this.size + count);
    const [x, y] = [sharedDoubles(capacity), sharedDoubles(capacity)];
    copyNumbers(this.x.subarray(0, this.size), x);
    copyNumbers(this.y.subarray(0, this.size), y);
    this.x = x;
    this.y = y;
  }
}

/**
 * The sweeps that take this step forwards. The low four bits go by columns, the high four by rows;
 * within each, bits 0 and 1 have x rising, and bits 0 and 2 have y rising.
 */
function sweepsOf(stepX: number, stepY: number): number {
  const alongX = stepX > 0 ? 0b0011 : stepX < 0 ? 0b1100 : 0;
  const alongY = stepY > 0 ? 0b0101 : stepY < 0 ? 0b1010 : 0;
  return (alongX || alongY) | ((alongY || alongX) << 4);
}

/** Compared as bytes, which is many times quicker than a loop. */
function isSliceOf(values: Float64Array, all: Float64Array, first: number): boolean {
  return bytesOf(values).equals(bytesOf(all.subarray(first, first + values.length)));
}

function sharedDoubles(length: number): Float64Array {
  return new Float64Array(new SharedArrayBuffer(length * Float64Array.BYTES_PER_ELEMENT));
}
