import { NameIndex } from "../places/name-index.js";
import { copyNumbers } from "./bytes.js";
import { type CodedTexts, countTexts, isPacked, type PackedTexts } from "./packed-texts.js";

export interface RowsToBuffer {
  readonly length: number;
  readonly columns: Readonly<Record<string, Float64Array | CodedTexts | undefined>>;
}

/** Gathers the rows of small batches into one, in memory that threads can share. */
export class RowBuffer {
  length = 0;
  private readonly numbers = new Map<string, Float64Array>();
  private readonly codes = new Map<string, Int32Array>();
  /** By column. Packed texts are kept as they come, and others are numbered here. */
  private readonly texts = new Map<string, PackedTexts | NameIndex>();

  constructor(readonly capacity: number) {}

  /** They last until the next `append` after `clear`. */
  get rows(): RowsToBuffer {
    const { length } = this;
    const columns: Record<string, Float64Array | CodedTexts> = {};
    for (const [name, values] of this.numbers) columns[name] = values.subarray(0, length);
    for (const [name, texts] of this.texts) {
      columns[name] = {
        texts: texts instanceof NameIndex ? texts.names : texts,
        codes: this.codes.get(name)!.subarray(0, length),
      };
    }
    return { length, columns };
  }

  /**
   * Takes the rows from `firstRow` on, as far as there is room, and returns where it stops. Where a
   * batch lacks a column of numbers, that is null. No text may be null, and if a column's texts are
   * packed, they must be the one list until `clear`.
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
        this.appendTexts(name, { ...column, codes: column.codes.subarray(firstRow, endRow) });
      }
    }
    this.length = to;
    return endRow;
  }

  clear(): void {
    this.length = 0;
    this.texts.clear();
  }

  private numbersOf(name: string): Float64Array {
    if (!this.numbers.has(name)) {
      const values = new Float64Array(new SharedArrayBuffer(8 * this.capacity));
      this.numbers.set(name, values.fill(Number.NaN, 0, this.length));
    }
    return this.numbers.get(name)!;
  }

  private appendTexts(name: string, column: CodedTexts): void {
    if (!this.codes.has(name))
      this.codes.set(name, new Int32Array(new SharedArrayBuffer(4 * this.capacity)));
    const codes = this.codes.get(name)!.subarray(this.length, this.length + column.codes.length);
    const known = this.texts.get(name);
    if (isPacked(column.texts)) {
      copyNumbers(column.codes, codes);
      const isLonger = !known || countTexts(column.texts) > countTexts(known as PackedTexts);
      if (isLonger) this.texts.set(name, column.texts);
    } else {
      const index = (known as NameIndex | undefined) ?? new NameIndex();
      index.slotsOf(column, codes);
      this.texts.set(name, index);
    }
  }
}
