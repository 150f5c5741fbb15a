import { damaged, type InputFile } from "../files/input-file.js";
import { inferSchema } from "../inference/infer-schema.js";
import { type DecodedGroup, GeneralParquetReader } from "../parquet/read/general-reader.js";
import { columnOf, type Leaf, leavesOf } from "../parquet/read/leaf-columns.js";
import { columnsInUse, type Layout } from "../records/layout.js";
import type { TableFrame } from "../text/framing.js";
import { cellAt } from "./parse-parquet.js";
import type { TablePayload } from "./payload.js";
import type { ReadingSettings } from "./reading-settings.js";
import type { SchemaReporter } from "./schema-reporter.js";

const ROWS_PER_FRAME = 1 << 16;
const SAMPLE_ROWS = 1000;

/** Cuts the rows of a Parquet file, from `firstRow` on, into payloads of the columns in use. */
export async function* tableFrames(
  file: InputFile,
  firstRow: number,
  settings: ReadingSettings,
  reporter: SchemaReporter,
): AsyncGenerator<TableFrame<TablePayload>> {
  const { location } = file;
  try {
    const reader = new GeneralParquetReader(file, { startByte: 0, endByte: file.sizeBytes });
    const first = await firstWithRows(reader.groups({}));
    if (!first) return;
    const { layout, warnings, leaves } = examine(first, location, settings);
    reporter.announce(location, { layout, warnings });

    let rowsToSkip = firstRow;
    for await (const group of reader.groups({ columns: leaves.map(({ column }) => column) })) {
      for (let start = rowsToSkip; start < group.length; start += ROWS_PER_FRAME) {
        const length = Math.min(ROWS_PER_FRAME, group.length - start);
        const columns = leaves.map((leaf) => [leaf.name, columnOf(group, leaf, start, length)]);
        const table = { length, columns: Object.fromEntries(columns) };
        yield { payload: { settings, layout, table }, rowCount: length };
      }
      rowsToSkip = Math.max(0, rowsToSkip - group.length);
    }
  } catch (error) {
    throw damaged(location, error);
  }
}

async function firstWithRows(groups: AsyncIterable<DecodedGroup>) {
  for await (const group of groups) if (group.length > 0) return group;
  return undefined;
}

function examine(group: DecodedGroup, origin: string, settings: ReadingSettings) {
  const length = Math.min(group.length, SAMPLE_ROWS);
  const all = leavesOf(group, length);
  const columns = all.map((leaf) => columnOf(group, leaf, 0, length));
  const rows = Array.from({ length }, (_row, row) =>
    columns.map((column) => String(cellAt(column, row) ?? "")),
  );
  const names = all.map(({ name }) => name);
  const { mapping, warnings } = inferSchema(
    { origin, names, naming: "header", rows },
    settings,
    false,
  );
  const layout: Layout = { syntax: "parquet", ...mapping };
  const leaves: Leaf[] = columnsInUse(layout.columns).map(({ index }) => all[index]!);
  return { layout, warnings, leaves };
}
