import { type ColumnBatch, lengthened, mapColumns } from "@windrow/core/columns";
import { WindrowError } from "@windrow/core/errors";
import { PLACE_COLUMNS, type PlaceColumns, placeColumnsOf } from "@windrow/core/places";
import { contains, type TimeRange } from "@windrow/core/time";
import { isBounded } from "@windrow/formats/tables";
import { type Part, readColumns } from "@windrow/sinks/parts";
import type { PlaceTable } from "./places.js";

/** The rows of `parts` whose windows start in `starts`. */
export interface WindowSelection {
  readonly parts: readonly Part[];
  readonly starts: TimeRange;
}

/** Rows of one window. The arrays last only as long as the visit. */
export interface Rows extends PlaceColumns {
  /** Undefined for rows that have no time. */
  readonly window: TimeRange | undefined;
  /** Variability, or the number of a cluster. NaN is a null. */
  readonly values: Float64Array;
  readonly areClusters: boolean;
}

const COLUMNS = ["window_start", "window_end", ...PLACE_COLUMNS, "variability", "cluster"];

export async function scanRows(
  { parts, starts }: WindowSelection,
  visit: (rows: Rows, part: Part) => void,
) {
  for (const part of parts) {
    for await (const batch of readColumns(part, { columns: COLUMNS })) {
      for (const rows of rowsIn(starts, batch, part.location)) visit(rows, part);
    }
  }
}

function* rowsIn(starts: TimeRange, batch: ColumnBatch, location: string): Generator<Rows> {
  const rows = checkRows(batch, location);
  const { window_start: from, window_end: to } = batch.columns;
  if (from instanceof Float64Array) {
    for (const run of splitByWindow(rows, from, to instanceof Float64Array ? to : from)) {
      if (Number.isNaN(run.window!.fromMs)) throw lacking(location, "a window_start");
      if (contains(starts, run.window!.fromMs)) yield run;
    }
  } else if (isBounded(starts)) {
    throw new WindrowError(`${location} has no times; leave out --at, --from and --to.`);
  } else {
    yield rows;
  }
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
  return { ...places, window: undefined, values, areClusters: values === columns.cluster };
}

function lacking(location: string, what: string): WindrowError {
  return new WindrowError(`${location} has a row without ${what}; mend it or leave it out.`);
}

function* splitByWindow(rows: Rows, starts: Float64Array, ends: Float64Array): Generator<Rows> {
  for (let first = 0; first < starts.length; ) {
    const end = endOfRun(starts, first);
    const fromMs = starts[first]!;
    const window = { fromMs, toMs: Number.isNaN(ends[first]) ? fromMs : ends[first]! };
    yield { ...mapColumns(rows, (values) => values.subarray(first, end)), window };
    first = end;
  }
}

function endOfRun(numbers: Float64Array, first: number): number {
  const number = numbers[first];
  let end = first + 1;
  while (end < numbers.length && numbers[end] === number) end++;
  return end;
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
