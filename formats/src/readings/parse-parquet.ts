import type { ColumnBatch } from "@windrow/core/columns";
import { cellAt } from "../parquet/read/leaf-columns.js";
import type { Fields } from "../records/layout.js";
import type { RejectedLine } from "./payload.js";
import type { ReadingParser } from "./reading-parser.js";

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
