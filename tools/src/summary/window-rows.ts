import { type ColumnBatch, isConstant, lengthened } from "@windrow/core/columns";
import { WindrowError } from "@windrow/core/errors";
import type { Logger } from "@windrow/core/logger";
import { PLACE_COLUMNS, type PlaceColumns, placeColumnsOf } from "@windrow/core/places";
import type { TimeRange } from "@windrow/core/time";
import { isBounded } from "@windrow/formats/tables";
import { type Part, readColumns } from "@windrow/sinks/parts";
import type { PlaceTable } from "./places.js";

/** The rows of `parts` whose windows start in `starts`. */
export interface WindowSelection {
  readonly parts: readonly Part[];
  readonly starts: TimeRange;
  /** Is told how much of the parts has been read. */
  readonly logger?: Logger | undefined;
}

/** Rows of any windows. The arrays last only as long as the visit. */
export interface Rows extends PlaceColumns {
  /** Undefined for rows that have no time. */
  readonly windows: { readonly startMs: Float64Array; readonly endMs: Float64Array } | undefined;
  /** Variability, or the number of a cluster. NaN is a null. */
  readonly values: Float64Array;
  readonly areClusters: boolean;
}

const COLUMNS = ["window_start", "window_end", ...PLACE_COLUMNS, "variability", "cluster"];

export async function scanRows(
  { parts, starts, logger }: WindowSelection,
  visit: (rows: Rows, part: Part) => void,
) {
  const total = parts.reduce((sum, { sizeBytes }) => sum + sizeBytes, 0);
  let done = 0;
  for (const part of parts) {
    if (isBounded(starts) && !part.starts && !(await hasWindows(part))) {
      throw new WindrowError(`${part.location} has no times; leave out --at, --from and --to.`);
    }
    for await (const batch of readColumns(part, { columns: COLUMNS, range: starts }))
      visit(checkRows(batch, part.location), part);
    done += part.sizeBytes;
    logger?.progress?.({ task: "Reading windows", done, total, unit: "byte" });
  }
}

async function hasWindows(part: Part): Promise<boolean> {
  for await (const batch of readColumns(part, { columns: COLUMNS }))
    return checkRows(batch, part.location).windows !== undefined;
  return true;
}

function checkRows(batch: ColumnBatch, location: string): Rows {
  const { columns } = batch;
  const values = columns.variability ?? columns.cluster;
  if (!(values instanceof Float64Array)) {
    throw new WindrowError(
      `${location} has no variability of places to draw; give a lake, its window parts, ` +
        "the output of combine, or the folder that kmeans -o wrote.",
    );
  }
  const places = placeColumnsOf(batch);
  if (!places) throw lacking(location, "a sensor, or an x and a y");
  const { window_start: startMs, window_end: endMs } = columns;
  const windows =
    startMs instanceof Float64Array
      ? { startMs, endMs: endMs instanceof Float64Array ? endMs : startMs }
      : undefined;
  if (windows && hasNull(windows.startMs)) throw lacking(location, "a window_start");
  return { ...places, windows, values, areClusters: values === columns.cluster };
}

function hasNull(values: Float64Array): boolean {
  return (isConstant(values) ? values.subarray(0, 1) : values).includes(Number.NaN);
}

/** The window that a row belongs to. One with no end is an instant. */
export function windowAt({ startMs, endMs }: NonNullable<Rows["windows"]>, row: number): TimeRange {
  return { fromMs: startMs[row]!, toMs: Number.isNaN(endMs[row]) ? startMs[row]! : endMs[row]! };
}

function lacking(location: string, what: string): WindrowError {
  return new WindrowError(`${location} has a row without ${what}; mend it or leave it out.`);
}

/** One window's value for each slot of `table`, which gains any places that are new to it. */
export async function readWindow(
  parts: WindowSelection["parts"],
  startMs: number,
  table: PlaceTable,
): Promise<Float64Array> {
  let values: Float64Array = new Float64Array(table.size).fill(Number.NaN);
  await scanRows({ parts, starts: { fromMs: startMs, toMs: startMs + 1 } }, (rows) => {
    const slots = table.assign(rows);
    values = lengthened(values, table.size, Number.NaN);
    scatter(rows.values, slots, values);
  });
  return values.subarray(0, table.size);
}

function scatter(from: Float64Array, slots: Int32Array, into: Float64Array): void {
  for (let row = 0; row < slots.length; row++) into[slots[row]!] = from[row]!;
}
