import type { ColumnBatch } from "@windrow/core/columns";
import { WindrowError } from "@windrow/core/errors";
import { PLACE_COLUMNS, type PlaceColumns, placeColumnsOf } from "@windrow/core/places";
import { contains, type TimeRange } from "@windrow/core/time";
import { isBounded } from "@windrow/formats/tables";
import { type Part, readColumns } from "@windrow/sinks/parts";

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
  const { x, y, sensor, values, areClusters } = rows;
  for (let first = 0; first < starts.length; ) {
    const end = endOfRun(starts, first);
    yield {
      window: {
        fromMs: starts[first]!,
        toMs: Number.isNaN(ends[first]) ? starts[first]! : ends[first]!,
      },
      x: x.subarray(first, end),
      y: y.subarray(first, end),
      sensor: sensor && { texts: sensor.texts, codes: sensor.codes.subarray(first, end) },
      values: values.subarray(first, end),
      areClusters,
    };
    first = end;
  }
}

function endOfRun(numbers: Float64Array, first: number): number {
  const number = numbers[first];
  let end = first + 1;
  while (end < numbers.length && numbers[end] === number) end++;
  return end;
}
