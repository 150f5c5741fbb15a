import { type Column, type ColumnBatch, lengthened, toTextColumn } from "@windrow/core/columns";
import type { Json } from "@windrow/core/json";
import { NameIndex } from "@windrow/core/places";
import { isMissingWord, parseNumber } from "../values/numbers.js";
import { NUMBER_COLUMNS, type PartRecord, TIME_COLUMNS } from "./table.js";

interface TableColumn {
  readonly coder: ColumnCoder;
  /** NaN in each row that has been given no value. Growth replaces the array. */
  numbers: Float64Array;
}

/** Gathers rows into columns. A column exists from the first row that has a value for it. */
export class ColumnTable {
  private readonly columns = new Map<string, TableColumn>();
  private length = 0;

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
      column = {
        coder: new ColumnCoder(name),
        numbers: new Float64Array(this.length).fill(Number.NaN),
      };
      this.columns.set(name, column);
    }
    return column;
  }

  /** Returns the first of them. */
  private addNullRows(count: number): number {
    const first = this.length;
    this.length += count;
    for (const column of this.columns.values()) {
      column.numbers = lengthened(column.numbers, this.length).fill(Number.NaN, first, this.length);
    }
    return first;
  }
}

function encodeInto(numbers: Float64Array, values: Column, coder: ColumnCoder): void {
  if (!(values instanceof Float64Array)) {
    const encoded = new Map<number, number>();
    for (let row = 0; row < numbers.length; row++) {
      const code = values.codes[row]!;
      if (!encoded.has(code)) encoded.set(code, coder.encode(values.texts[code]));
      numbers[row] = encoded.get(code)!;
    }
  } else {
    const encode = (value: number) => (Number.isNaN(value) ? value : coder.encode(value));
    numbers.set(coder.kind === "number" ? values : values.map(encode));
  }
}

/** Turns one column's values into numbers: themselves, or the codes of texts. */
export class ColumnCoder {
  /** The lake's names settle it. For any other column its first value does. */
  kind: "number" | "text" | undefined;
  private texts = new NameIndex();

  constructor(private readonly name: string) {
    if (NUMBER_COLUMNS.includes(name)) this.kind = "number";
    if (name === "sensor") this.kind = "text";
  }

  /** NaN for a null. Throws if the value cannot be of the column's kind. */
  encode(value: Json | undefined): number {
    if (value === null || value === undefined) return Number.NaN;
    this.kind ??= typeof value === "number" || typeof value === "boolean" ? "number" : "text";
    if (this.kind === "text") {
      return this.texts.slotOf(typeof value === "string" ? value : JSON.stringify(value));
    }
    const text = typeof value === "string" ? value.trim() : undefined;
    if (text !== undefined && isMissingWord(text)) return Number.NaN;
    const number = typeof value === "object" ? Number.NaN : text ? parseNumber(text) : +value;
    if (Number.isFinite(number) || Object.is(value, Number.NaN)) return number;
    const shown = typeof value === "number" ? value : JSON.stringify(value);
    const wanted = TIME_COLUMNS.includes(this.name) ? "time" : "number";
    throw new Error(`${this.name} is ${shown}, which is not a ${wanted}`);
  }

  /** The column that `encode`'s results stand for. The next batch's codes start afresh. */
  finish(numbers: Float64Array): Column {
    if (this.kind !== "text") return numbers;
    const { names } = this.texts;
    this.texts = new NameIndex();
    return toTextColumn(names, numbers);
  }
}
