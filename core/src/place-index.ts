import { copyNumbers } from "./copy-bytes.js";
import { LOOKUP_ROWS, PlaceTable } from "./place-table.js";

const FIRST_CAPACITY = 1024;
/** Rows in a long run are compared this many at a time, as bytes. */
const RUN_ROWS = 2048;
/** A bit for each way to sweep a grid: by columns or by rows, with x and y rising or falling. */
const ALL_SWEEPS = 0xff;

/**
 * Numbers `(x, y)` places densely, in the order they are first seen. -0 is the same as 0, and no
 * coordinate may be NaN. A grid that is swept in the same order each time needs no hashing: its
 * first sweep is sorted, so each place is new, and later ones visit slot after slot.
 */
export class PlaceIndex {
  size = 0;
  /** Coordinates by slot, in memory that threads can share. Growth replaces the arrays. */
  x = sharedDoubles(FIRST_CAPACITY);
  y = sharedDoubles(FIRST_CAPACITY);
  private readonly table = new PlaceTable(this);
  /** The sweeps in whose order the places so far are. */
  private sweeps = ALL_SWEEPS;
  private lastSlot = -1;

  /** The slot of a place, which is added if it is new. */
  slotOf(x: number, y: number): number {
    this.reserve(1);
    return this.table.findOrAdd(x, y);
  }

  /** Fills `slots` with the slot of each row. */
  assign(x: Float64Array, y: Float64Array, slots: Int32Array): void {
    let lookupRows = 1;
    for (let row = 0; row < slots.length; this.lastSlot = slots[row - 1]!) {
      const firstRow = row;
      row = this.followRun(x, y, slots, row);
      if (row === firstRow) row = this.appendSorted(x, y, slots, row);
      if (row === firstRow) {
        row = Math.min(slots.length, row + lookupRows);
        this.reserve(row - firstRow);
        this.table.findOrAddRows(x, y, slots, firstRow, row);
        lookupRows = Math.min(2 * lookupRows, LOOKUP_ROWS);
      } else {
        lookupRows = 1;
      }
    }
  }

  /** For the table, which has made sure that the place is new and has room. */
  append(x: number, y: number): number {
    const slot = this.size++;
    if (slot > 0) this.sweeps &= sweepsOf(x - this.x[slot - 1]!, y - this.y[slot - 1]!);
    this.x[slot] = x + 0;
    this.y[slot] = y + 0;
    return slot;
  }

  /** Assigns consecutive slots while the rows match them. Returns the first row that does not. */
  private followRun(x: Float64Array, y: Float64Array, slots: Int32Array, firstRow: number): number {
    const shift = (this.lastSlot + 1 < this.size ? this.lastSlot + 1 : 0) - firstRow;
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

  /** Adds rows while each sorts after every known place. Returns the first that does not. */
  private appendSorted(x: Float64Array, y: Float64Array, slots: Int32Array, firstRow: number) {
    let row = firstRow;
    for (; row < slots.length && this.sortsLast(x[row]!, y[row]!); row++) {
      this.reserve(1);
      slots[row] = this.append(x[row]!, y[row]!);
    }
    return row;
  }

  private sortsLast(x: number, y: number): boolean {
    const last = this.size - 1;
    return last < 0 || (this.sweeps & sweepsOf(x - this.x[last]!, y - this.y[last]!)) !== 0;
  }

  /** Makes room for `count` more places, at most `LOOKUP_ROWS`. */
  private reserve(count: number): void {
    if (this.size + count <= this.x.length) return;
    // Pages cost nothing until they are touched, so generous growth only saves copying.
    const [x, y] = [sharedDoubles(4 * this.x.length), sharedDoubles(4 * this.x.length)];
    copyNumbers(this.x, x);
    copyNumbers(this.y, y);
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

function blockAt(values: Float64Array, first: number): Buffer {
  return Buffer.from(values.buffer, values.byteOffset + first * 8, RUN_ROWS * 8);
}

function sharedDoubles(length: number): Float64Array {
  return new Float64Array(new SharedArrayBuffer(length * Float64Array.BYTES_PER_ELEMENT));
}
