import type { Column, ColumnBatch } from "@windrow/core/columns";
import { ColumnCoder } from "./column-coder.js";
import type { RowCollector } from "./row-collector.js";
import type { PartRecord } from "./table.js";

interface TableColumn {
  readonly coder: ColumnCoder;
  /** NaN in each row that has been given no value. Growth replaces the array. */
  numbers: Float64Array;
}

/** Gathers rows into columns. A column exists from the first row that has a value for it. */
export class ColumnTable implements RowCollector<ColumnBatch> {
  readonly isFull = false;
  private readonly columns = new Map<string, TableColumn>();
  private length = 0;
  private capacity = 1024;

  constructor(private readonly wantedNames: readonly string[] | undefined) {}

  addRecord(record: PartRecord): void {
    const row = this.addNullRows(1);
    for (const name of this.wantedNames ?? Object.keys(record)) {
      if (!Object.hasOwn(record, name) || (record[name] ?? null) === null) continue;
      const { coder, numbers } = this.column(name);
      numbers[row] = coder.encode(record[name]);
    }
  }

  addRows({ length, columns }: ColumnBatch): void {
    const first = this.addNullRows(length);
    for (const [name, values] of Object.entries(columns)) {
      const { coder, numbers } = this.column(name);
      encodeInto(numbers.subarray(first, first + length), values!, coder);
    }
  }

  take(): ColumnBatch {
    const { length } = this;
    const columns = Array.from(this.columns, ([name, { coder, numbers }]) => [
      name,
      coder.finish(numbers.subarray(0, length)),
    ]);
    this.length = 0;
    return { length, columns: Object.fromEntries(columns) };
  }

  private column(name: string): TableColumn {
    let column = this.columns.get(name);
    if (!column) {
      column = { coder: new ColumnCoder(name), numbers: nulls(this.capacity) };
      this.columns.set(name, column);
    }
    return column;
  }

  /** Returns the first of them. */
  private addNullRows(count: number): number {
    const first = this.length;
    this.length += count;
    if (this.length > this.capacity) this.grow();
    for (const { numbers } of this.columns.values()) numbers.fill(Number.NaN, first, this.length);
    return first;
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

function encodeInto(numbers: Float64Array, values: Column, coder: ColumnCoder): void {
  if (!(values instanceof Float64Array)) {
    const encoded = values.texts.map((text) => coder.encode(text));
    for (let row = 0; row < numbers.length; row++) numbers[row] = encoded[values.codes[row]!]!;
  } else {
    const isAsItIs = coder.kind === "number" || coder.kind === "time";
    numbers.set(isAsItIs ? values : values.map((value) => coder.encode(value)));
  }
}

function nulls(length: number): Float64Array {
  return new Float64Array(length).fill(Number.NaN);
}
