import type { ColumnBatch } from "@windrow/core/columns";
import { contains, VALID_TIMES } from "@windrow/core/time";
import { cellAt } from "../parquet/read/leaf-columns.js";
import type { Fields, Layout } from "../records/layout.js";
import { ParserMemory } from "../records/parser-memory.js";
import { completeRows, toReadings } from "./normalize-rows.js";
import { TextParser } from "./parse-text.js";
import { parserContextFor } from "./parser-context.js";
import type { ParsedReadings, ReadingsPayload, RejectedLine } from "./payload.js";
import { ReadingParser } from "./reading-parser.js";

let threadMemory: ParserMemory | undefined;

/**
 * Parses a payload, on any thread. Where readings are stamped, `stampMs` is their time: one for
 * all, or one for each line. Without the kernel the result is the same, only slower.
 */
export async function parseReadings(
  payload: ReadingsPayload,
  stampMs: number | Float64Array,
  { useKernel = true } = {},
): Promise<ParsedReadings> {
  const context = await parserContextFor(payload.settings);
  threadMemory ??= new ParserMemory();
  const memory = threadMemory;
  const readerFor = (layout: Layout) => new ReadingParser(layout, context, memory, stampMs);
  let missing = 0;
  const addRows = <Result>(layout: Layout | string, read: () => Result): Result => {
    const start = memory.rowCount;
    const result = read();
    missing += memory.rowCount;
    if (typeof layout !== "string") completeRows(memory, start, layout.columns, context);
    missing -= memory.rowCount;
    return result;
  };

  memory.rowCount = 0;
  let rejected: ParsedReadings["rejected"];
  if ("table" in payload) {
    memory.reserveRows(payload.table.length);
    rejected = addRows(payload.layout, () => readTable(payload.table, readerFor(payload.layout)));
  } else {
    const isKernelAllowed = useKernel && (payload.settings.clock === "data" || areValid(stampMs));
    const reader = new TextParser(payload, { memory, readerFor, isKernelAllowed });
    for (const section of payload.sections)
      addRows(section.layout, () => reader.readSection(section));
    rejected = reader.rejected;
  }

  const readings = toReadings(memory, context, stampMs);
  const warnings = [...context.warnings];
  context.warnings.clear();
  return { readings, missing, rejected, warnings };
}

/** The kernel does not look at stamps, so a bad one leaves the payload to the general parser. */
function areValid(stampMs: number | Float64Array): boolean {
  if (typeof stampMs === "number") return contains(VALID_TIMES, stampMs);
  for (let line = 0; line < stampMs.length; line++) {
    if (!contains(VALID_TIMES, stampMs[line]!)) return false;
  }
  return true;
}

/** Makes rows of a Parquet file's rows, and gives those that it cannot. */
function readTable({ length, columns }: ColumnBatch, reader: ReadingParser): RejectedLine[] {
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
