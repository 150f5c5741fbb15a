import type { Column, ColumnBatch } from "@windrow/core/columns";
import type { Cell, Fields } from "../records/layout.js";
import type { RejectedLine } from "./payload.js";
import type { ReadingParser } from "./reading-parser.js";

export function cellAt(column: Column | undefined, row: number): Cell {
  if (column instanceof Float64Array) return Number.isNaN(column[row]) ? undefined : column[row];
  return column?.texts[column.codes[row]!]?.trim();
}

/** Makes rows of a Parquet file's rows, and gives those that it cannot. */
export function readTable({ length, columns }: ColumnBatch, reader: ReadingParser): RejectedLine[] {
  const rejected: RejectedLine[] = [];
  let row = 0;
  const fields: Fields = ({ name }) => cellAt(columns[name], row);
  for (; row < length; row++) {
    const reason = reader.read(fields, row);
    if (reason === undefined) continue;
    const cells = Object.entries(columns).map(([name, column]) => [
      name,
      cellAt(column, row) ?? null,
    ]);
    rejected.push({ line: row, text: JSON.stringify(Object.fromEntries(cells)), reason });
  }
  return rejected;
}
