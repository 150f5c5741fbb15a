import { NameIndex } from "../places/name-index.js";
import { copyNumbers } from "./bytes.js";
import { type CodedTexts, TextPacker } from "./packed-texts.js";

/** Gathers the rows of small batches into one, in memory that threads can share. */
export class RowBuffer {
  length = 0;
  private readonly numbers = new Map<string, Float64Array>();
  private readonly texts = new Map<
    string,
    { codes: Int32Array; index: NameIndex; packer: TextPacker }
  >();

  constructor(readonly capacity: number) {}

  /** They last until the next `append` after `clear`. */
  get rows() {
    const { length } = this;
    const columns: Record<string, Float64Array | CodedTexts> = {};
    for (const [name, values] of this.numbers) columns[name] = values.subarray(0, length);
    for (const [name, { codes, index, packer }] of this.texts) {
      columns[name] = { texts: packer.pack(index.names), codes: codes.subarray(0, length) };
    }
    return { length, columns };
  }

  /**
   * Takes the rows from `firstRow` on, as far as there is room, and returns where it stops. No text
   * may be null. Where a batch lacks a column of numbers, that is null.
   */
  append({ length, columns }: RowsToBuffer, firstRow = 0): number {
    const endRow = Math.min(length, firstRow + this.capacity - this.length);
    const [from, to] = [this.length, this.length + endRow - firstRow];
    for (const [name, values] of this.numbers)
      if (!columns[name]) values.fill(Number.NaN, from, to);
    for (const [name, column] of Object.entries(columns)) {
      if (column instanceof Float64Array) {
        copyNumbers(column.subarray(firstRow, endRow), this.numbersOf(name).subarray(from, to));
      } else if (column) {
        const { codes, index } = this.textsOf(name);
        index.slotsOf(
          { ...column, codes: column.codes.subarray(firstRow, endRow) },
          codes.subarray(from, to),
        );
      }
    }
    this.length = to;
    return endRow;
  }

  clear(): void {
    this.length = 0;
    // Names that come and go must not pile up.
    for (const [name, { index }] of this.texts)
      if (index.names.length > 4 * this.capacity) this.texts.delete(name);
  }

  private numbersOf(name: string): Float64Array {
    if (!this.numbers.has(name)) {
      const values = new Float64Array(new SharedArrayBuffer(8 * this.capacity));
      this.numbers.set(name, values.fill(Number.NaN, 0, this.length));
    }
    return this.numbers.get(name)!;
  }

  private textsOf(name: string) {
    if (!this.texts.has(name)) {
      const codes = new Int32Array(new SharedArrayBuffer(4 * this.capacity));
      this.texts.set(name, { codes, index: new NameIndex(), packer: new TextPacker() });
    }
    return this.texts.get(name)!;
  }
}

export interface RowsToBuffer {
  readonly length: number;
  readonly columns: Readonly<Record<string, Float64Array | CodedTexts | undefined>>;
}
