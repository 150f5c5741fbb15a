import type { Column, ColumnBatch } from "@windrow/core/columns";
import type { PartRecord } from "./table.js";

/** Few enough that the objects are collected in the young generation, which is cheap. */
export const RECORDS_PER_BATCH = 1024;

type Entry = [name: string, column: Column];
type RecordMaker = (columns: readonly Column[], firstRow: number, endRow: number) => PartRecord[];

const MAX_MAKERS = 64;
const makers = new Map<string, RecordMaker>();

/** A batch's rows as objects, without their nulls. */
export function* toRecords({ length, columns }: ColumnBatch): Generator<PartRecord[]> {
  const present = Object.entries(columns).filter((entry): entry is Entry => !!entry[1]);
  const filled = present.filter(([, column]) => !hasNulls(column));
  const patchy = present.filter((entry) => !filled.includes(entry));
  const make = makerFor(filled);
  const filledColumns = filled.map(([, column]) => column);
  for (let first = 0; first < length; first += RECORDS_PER_BATCH) {
    const records = make(filledColumns, first, Math.min(length, first + RECORDS_PER_BATCH));
    for (const [name, column] of patchy) setField(records, name, column, first);
    yield records;
  }
}

/**
 * An object literal is ten times quicker than setting fields by name, so one is compiled for each
 * set of columns. Names enter the code only as JSON strings.
 */
function makerFor(entries: readonly Entry[]): RecordMaker {
  const fields = entries.map(([name, column], at) => {
    const value =
      column instanceof Float64Array ? `c${at}[row]` : `c${at}.texts[c${at}.codes[row]]`;
    return `${JSON.stringify(name)}: ${value}`;
  });
  const body = `
    const [${entries.map((_, at) => `c${at}`)}] = columns;
    const records = [];
    for (let row = firstRow; row < endRow; row++) records.push({ ${fields} });
    return records;`;
  if (!makers.has(body)) {
    if (makers.size >= MAX_MAKERS) makers.clear();
    makers.set(body, new Function("columns", "firstRow", "endRow", body) as RecordMaker);
  }
  return makers.get(body)!;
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
