import type { ColumnBatch } from "@windrow/core/columns";
import { ColumnCoder } from "../parts/column-coder.js";
import type { PartRecord } from "../parts/part.js";

export interface TableColumn {
  readonly coder: ColumnCoder;
  /** NaN in each row that has been given no value. Growth replaces the array. */
  numbers: Float64Array;
}

/** Gathers rows into columns. A column exists from the first row that has a value for it. */
export class ColumnTable {
  private readonly columns = new Map<string, TableColumn>();
  private length = 0;
  private capacity = 1024;

  constructor(private readonly wantedNames: readonly string[] | undefined) {}

  /** The fields of a record that are wanted and have a value. */
  namesIn(record: PartRecord): string[] {
    return (this.wantedNames ?? Object.keys(record)).filter(
      (name) => Object.hasOwn(record, name) && (record[name] ?? null) !== null,
    );
  }

  column(name: string): TableColumn {
    let column = this.columns.get(name);
    if (!column) {
      column = { coder: new ColumnCoder(name), numbers: nulls(this.capacity) };
      this.columns.set(name, column);
    }
    return column;
  }

  add(record: PartRecord): void {
    const row = this.addNullRows(1);
    for (const name of this.namesIn(record)) {
      const { coder, numbers } = this.column(name);
      numbers[row] = coder.encode(record[name]);
    }
  }

  /** Returns the first of them. */
  addNullRows(count: number): number {
    const first = this.length;
    this.length += count;
    if (this.length > this.capacity) this.grow();
    for (const { numbers } of this.columns.values()) numbers.fill(Number.NaN, first, this.length);
    return first;
  }

  /** The rows so far. Adding more overwrites them. */
  takeBatch(): ColumnBatch {
    const { length } = this;
    const columns = Array.from(this.columns, ([name, { coder, numbers }]) => [
      name,
      coder.finish(numbers.subarray(0, length)),
    ]);
    this.length = 0;
    return { length, columns: Object.fromEntries(columns) };
  }

  private grow(): void {
    this.capacity = 2 * this.length;
    for (const column of this.columns.values()) {
      const grown = nulls(this.capacity);
      grown.set(column.numbers);
      column.numbers = grown;
    }
  }
}

function nulls(length: number): Float64Array {
  return new Float64Array(length).fill(Number.NaN);
}
