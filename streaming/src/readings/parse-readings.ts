import { contains, VALID_TIMES } from "@windrow/core/time";
import type { Layout } from "./layout.js";
import type { ParsedReadings } from "./parsed-readings.js";
import { completeRows, toReadings } from "./parsing/finish-rows.js";
import { readTable } from "./parsing/read-table.js";
import { TextReader } from "./parsing/read-text.js";
import { RecordReader } from "./parsing/record-reader.js";
import { toolkitFor } from "./parsing/toolkit.js";
import { Workspace } from "./parsing/workspace.js";
import type { ReadingsPayload } from "./payload.js";

let threadWorkspace: Workspace | undefined;

/**
 * Parses a payload, on any thread. Where readings are stamped, `stampMs` is their time: one for
 * all, or one for each line. Without the kernel the result is the same, only slower.
 */
export async function parseReadings(
  payload: ReadingsPayload,
  stampMs: number | Float64Array,
  { useKernel = true } = {},
): Promise<ParsedReadings> {
  const toolkit = await toolkitFor(payload.rules);
  threadWorkspace ??= new Workspace();
  const workspace = threadWorkspace;
  const readerFor = (layout: Layout) => new RecordReader(layout, toolkit, workspace, stampMs);
  let missing = 0;
  const addRows = <Result>(layout: Layout | string, read: () => Result): Result => {
    const start = workspace.rowCount;
    const result = read();
    missing += workspace.rowCount;
    if (typeof layout !== "string") completeRows(workspace, start, layout.columns, toolkit);
    missing -= workspace.rowCount;
    return result;
  };

  workspace.rowCount = 0;
  let rejected: ParsedReadings["rejected"];
  if ("table" in payload) {
    workspace.reserveRows(payload.table.length);
    rejected = addRows(payload.layout, () => readTable(payload.table, readerFor(payload.layout)));
  } else {
    const isKernelAllowed = useKernel && (payload.rules.clock === "data" || areValid(stampMs));
    const reader = new TextReader(payload, { workspace, readerFor, isKernelAllowed });
    for (const section of payload.sections)
      addRows(section.layout, () => reader.readSection(section));
    rejected = reader.rejected;
  }

  const readings = toReadings(workspace, toolkit, stampMs);
  const warnings = [...toolkit.warnings];
  toolkit.warnings.clear();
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
