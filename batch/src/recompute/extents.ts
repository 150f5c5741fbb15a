import { lengthened } from "@windrow/core/columns";

/** The least and the greatest of one quantity, row by row. */
export interface Extent {
  readonly min: Float64Array;
  readonly max: Float64Array;
}

/** Rows that each say something of one place: readings, or what a pane or a window has of it. */
export interface Extents {
  readonly slots: Int32Array;
  /** Absent where each row is one reading. */
  readonly counts?: Float64Array;
  /** Of the value and then, for named sensors, of `x` and `y`. */
  readonly quantities: readonly Extent[];
}

/** Merges rows into one for each place. Its work goes by the rows, not by the places it has met. */
export class ExtentMerger {
  private counts: Float64Array = new Float64Array(0);
  private quantities: Extent[];
  private touched = new Int32Array(0);
  private touchedCount = 0;

  constructor(quantityCount: number) {
    const none = new Float64Array(0);
    this.quantities = Array.from({ length: quantityCount }, () => ({ min: none, max: none }));
  }

  /** Every slot is below `slotCount`. */
  add({ slots, counts, quantities }: Extents, slotCount: number): void {
    if (slotCount > this.counts.length) this.grow(slotCount);
    this.touchedCount = addCounts(slots, counts, this.counts, this.touched, this.touchedCount);
    for (const [index, extent] of quantities.entries())
      widen(slots, extent, this.quantities[index]!);
  }

  /** A row for each place added since the last call, in order of slot. */
  take(): Required<Extents> {
    const slots = this.touched.slice(0, this.touchedCount);
    if (!isAscending(slots)) slots.sort();
    this.touchedCount = 0;
    const quantities = this.quantities.map(({ min, max }) => ({
      min: takeSlots(min, slots, Infinity),
      max: takeSlots(max, slots, -Infinity),
    }));
    return { slots, counts: takeSlots(this.counts, slots, 0), quantities };
  }

  private grow(slotCount: number): void {
    this.counts = lengthened(this.counts, slotCount);
    this.quantities = this.quantities.map(({ min, max }) => ({
      min: lengthened(min, slotCount, Infinity),
      max: lengthened(max, slotCount, -Infinity),
    }));
    const touched = new Int32Array(this.counts.length);
    touched.set(this.touched);
    this.touched = touched;
  }
}

/** Appends each slot that had no count to `touched`, and returns how many that then has. */
function addCounts(
  slots: Int32Array,
  counts: Float64Array | undefined,
  totals: Float64Array,
  touched: Int32Array,
  touchedCount: number,
): number {
  let length = touchedCount;
  for (let row = 0; row < slots.length; row++) {
    const slot = slots[row]!;
    if (totals[slot] === 0) touched[length++] = slot;
    totals[slot]! += counts ? counts[row]! : 1;
  }
  return length;
}

function isAscending(slots: Int32Array): boolean {
  for (let row = 1; row < slots.length; row++) if (slots[row - 1]! > slots[row]!) return false;
  return true;
}

/** A NaN, which is an unknown position, changes nothing. */
function widen(slots: Int32Array, { min, max }: Extent, { min: least, max: greatest }: Extent) {
  for (let row = 0; row < slots.length; row++) {
    const slot = slots[row]!;
    if (min[row]! < least[slot]!) least[slot] = min[row]!;
    if (max[row]! > greatest[slot]!) greatest[slot] = max[row]!;
  }
}

/** Moves those slots' values out, and leaves `blank` in their place. */
function takeSlots(bySlot: Float64Array, slots: Int32Array, blank: number): Float64Array {
  const taken = new Float64Array(slots.length);
  for (let row = 0; row < slots.length; row++) {
    taken[row] = bySlot[slots[row]!]!;
    bySlot[slots[row]!] = blank;
  }
  return taken;
}
