import type { Column, ColumnBatch } from "@windrow/core/columns";
import type { PartRecord } from "./part.js";

/** Few enough objects to die young, which is when the garbage collector is cheap. */
export const RECORDS_PER_BATCH = 1024;

/** A batch's rows as objects, without their nulls. */
export function* toRecords({ length, columns }: ColumnBatch): Generator<PartRecord[]> {
  const present = Object.entries(columns).filter((entry): entry is [string, Column] => !!entry[1]);
  // Copying an object that has its fields already is much faster than adding them one by one.
  const filled = present.filter(([, column]) => !hasNulls(column));
  const blank: PartRecord = Object.fromEntries(filled.map(([name]) => [name, null]));
  for (let first = 0; first < length; first += RECORDS_PER_BATCH) {
    const records: PartRecord[] = [];
    const count = Math.min(RECORDS_PER_BATCH, length - first);
    while (records.length < count) records.push({ ...blank });
    for (const [name, column] of present) setField(records, name, column, first);
    yield records;
  }
}

function hasNulls(column: Column): boolean {
  return column instanceof Float64Array ? column.includes(Number.NaN) : column.codes.includes(-1);
}

function setField(records: PartRecord[], name: string, column: Column, first: number): void {
  for (let index = 0; index < records.length; index++) {
    const row = first + index;
    const value = column instanceof Float64Array ? column[row] : column.texts[column.codes[row]!];
    if (value !== undefined && !Number.isNaN(value)) records[index]![name] = value;
  }
}
