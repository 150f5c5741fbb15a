import { damaged, type InputFile } from "../files/input-file.js";
import { inferSchema } from "../inference/infer-schema.js";
import { GeneralParquetReader } from "../parquet/read/general-reader.js";
import { columnOf, sampleParquet } from "../parquet/read/leaf-columns.js";
import { columnsInUse, type Layout } from "../records/layout.js";
import type { TableFrame } from "../text/framing.js";
import type { TablePayload } from "./payload.js";
import type { ReadingSettings } from "./reading-settings.js";
import type { SchemaReporter } from "./schema-reporter.js";

const ROWS_PER_FRAME = 1 << 16;
/** Cuts the rows of a Parquet file, from `firstRow` on, into payloads of the columns in use. */
export async function* tableFrames(
  file: InputFile,
  firstRow: number,
  settings: ReadingSettings,
  reporter: SchemaReporter,
): AsyncGenerator<TableFrame<TablePayload>> {
  const { location } = file;
  try {
    const reader = new GeneralParquetReader(file);
    const first = await sampleParquet(reader, location);
    if (!first) return;
    const { mapping, warnings } = inferSchema(first.sample, settings, false);
    const layout: Layout = { syntax: "parquet", ...mapping };
    const leaves = columnsInUse(layout.columns).map(({ index }) => first.leaves[index]!);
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
