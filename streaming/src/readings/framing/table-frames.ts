import { type DecodedGroup, ForeignParquetReader } from "@windrow/sinks/parquet/foreign-reader";
import { damaged } from "@windrow/sinks/parts/part";
import { openSnapshot } from "@windrow/sinks/stores/snapshot";
import type { TableFrame } from "../../sources/format.js";
import { columnsInUse, type Layout } from "../layout.js";
import { cellAt } from "../parsing/read-table.js";
import type { TablePayload } from "../payload.js";
import type { Rules } from "../rules.js";
import { understand } from "../sniffing/meaning.js";
import type { Herald } from "./herald.js";
import { columnOf, type Leaf, leavesOf } from "./parquet-columns.js";

const ROWS_PER_FRAME = 1 << 16;
const SAMPLE_ROWS = 1000;

/** Cuts the rows of a Parquet file, from `firstRow` on, into payloads of the columns in use. */
export async function* tableFrames(
  location: string,
  firstRow: number,
  rules: Rules,
  herald: Herald,
): AsyncGenerator<TableFrame<TablePayload>> {
  const file = await openSnapshot(location);
  try {
    const reader = new ForeignParquetReader(file, { startByte: 0, endByte: file.sizeBytes });
    const first = await firstWithRows(reader.groups({}));
    if (!first) return;
    const { layout, doubts, leaves } = examine(first, location, rules);
    herald.announce(location, { layout, doubts });

    let rowsToSkip = firstRow;
    for await (const group of reader.groups({ columns: leaves.map(({ column }) => column) })) {
      for (let start = rowsToSkip; start < group.length; start += ROWS_PER_FRAME) {
        const length = Math.min(ROWS_PER_FRAME, group.length - start);
        const columns = leaves.map((leaf) => [leaf.name, columnOf(group, leaf, start, length)]);
        const table = { length, columns: Object.fromEntries(columns) };
        yield { payload: { rules, layout, table }, rowCount: length };
      }
      rowsToSkip = Math.max(0, rowsToSkip - group.length);
    }
  } catch (error) {
    throw damaged(location, error);
  } finally {
    file.close();
  }
}

async function firstWithRows(groups: AsyncIterable<DecodedGroup>) {
  for await (const group of groups) if (group.length > 0) return group;
  return undefined;
}

function examine(group: DecodedGroup, origin: string, rules: Rules) {
  const length = Math.min(group.length, SAMPLE_ROWS);
  const all = leavesOf(group, length);
  const columns = all.map((leaf) => columnOf(group, leaf, 0, length));
  const rows = Array.from({ length }, (_row, row) =>
    columns.map((column) => String(cellAt(column, row) ?? "")),
  );
  const names = all.map(({ name }) => name);
  const { meaning, doubts } = understand({ origin, names, naming: "header", rows }, rules, false);
  const layout: Layout = { syntax: "parquet", ...meaning };
  const leaves: Leaf[] = columnsInUse(layout.columns).map(({ index }) => all[index]!);
  return { layout, doubts, leaves };
}
