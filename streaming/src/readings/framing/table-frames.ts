import type { ColumnBatch, Column as TableColumn } from "@windrow/core/columns";
import type { TableFrame } from "../../sources/format.js";
import { columnsInUse, type Layout } from "../layout.js";
import { cellAt } from "../parsing/read-table.js";
import type { TablePayload } from "../payload.js";
import type { Rules } from "../rules.js";
import { understand } from "../sniffing/meaning.js";
import type { Herald } from "./herald.js";

const ROWS_PER_FRAME = 1 << 16;
const SAMPLE_ROWS = 1000;

/** Cuts the rows of a Parquet file, from `firstRow` on, into payloads of the columns in use. */
export async function* tableFrames(
  batches: AsyncIterable<ColumnBatch>,
  firstRow: number,
  { origin, rules, herald }: { origin: string; rules: Rules; herald: Herald },
): AsyncGenerator<TableFrame<TablePayload>> {
  let layout: Layout | undefined;
  let rowsToSkip = firstRow;
  for await (const batch of batches) {
    if (!layout) {
      const { doubts, ...meaning } = understand(
        { origin, naming: "header", ...sampleOf(batch) },
        rules,
        false,
      );
      layout = { syntax: "parquet", ...meaning };
      herald.announce(origin, { layout, doubts });
    }
    for (let start = rowsToSkip; start < batch.length; start += ROWS_PER_FRAME) {
      const length = Math.min(ROWS_PER_FRAME, batch.length - start);
      const columns = columnsInUse(layout.columns).map(({ name }) => [
        name,
        copyRows(batch.columns[name], start, length),
      ]);
      const table = { length, columns: Object.fromEntries(columns) };
      yield { payload: { rules, layout, table }, rowCount: length };
    }
    rowsToSkip = Math.max(0, rowsToSkip - batch.length);
  }
}

function sampleOf({ length, columns }: ColumnBatch) {
  const names = Object.keys(columns);
  const rows = Array.from({ length: Math.min(length, SAMPLE_ROWS) }, (_row, row) =>
    names.map((name) => String(cellAt(columns[name], row) ?? "")),
  );
  return { names, rows };
}

/** The reader reuses its arrays, and a column's texts may be far more than these rows use. */
function copyRows(
  column: TableColumn | undefined,
  start: number,
  length: number,
): TableColumn | undefined {
  if (!column || column instanceof Float64Array) return column?.slice(start, start + length);
  const newCodes = new Map<number, number>();
  const codes = column.codes.slice(start, start + length).map((code) => {
    if (code >= 0 && !newCodes.has(code)) newCodes.set(code, newCodes.size);
    return newCodes.get(code) ?? -1;
  });
  return { codes, texts: Array.from(newCodes.keys(), (code) => column.texts[code]!) };
}
