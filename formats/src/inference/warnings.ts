// Signs that a file, though it can be read, may not mean what it is taken to. Each gives a warning.

import type { ReadingSettings } from "../readings/reading-settings.js";
import type { ColumnMapping, Columns } from "../records/layout.js";
import { columnsSuiting } from "./column-names.js";
import { cellsIn, columnAt, flagValue, isMostly, type Sample, unusedColumns } from "./sample.js";
import { mayBeSerialDays } from "./time-style.js";

/** In a long table, the columns that say what each value measures, less those that flags name. */
export function measurementColumns(sample: Sample, columns: Columns): number[] {
  if (!/^_?val(ue)?$/i.test(columns.value[0]!.name)) return [];
  const unused = unusedColumns(sample, columns);
  return columnsSuiting("measurement", sample.names).filter((index) => unused.includes(index));
}

export function mixedMeasurements(sample: Sample, columns: Columns): string | undefined {
  const mixed = measurementColumns(sample, columns).find((index) => {
    const kindCount = new Set(cellsIn(sample, index)).size;
    return kindCount > 1 && kindCount < sample.rows.length;
  });
  if (mixed === undefined) return undefined;
  const column = flagValue(sample, columnAt(sample, mixed));
  return `All kinds of ${column} are read as one quantity; if they differ, pick one with --where ${column}=VALUE.`;
}

/** NOAA's hourly files have `+0106,5` for 10.6 with quality code 5. */
export function flaggedValues(sample: Sample, { value }: Columns): string | undefined {
  const padded = value.find(({ index }) =>
    isMostly(sample, index, (cell) => /^[+-]?0\d{2,},\d$/.test(cell)),
  );
  if (!padded) return undefined;
  return `The commas in ${padded.name} are read as decimal marks; if a quality code follows them, use --parser.`;
}

export function numericTimes(
  sample: Sample,
  { columns, time }: ColumnMapping,
  settings: ReadingSettings,
): string | undefined {
  const [column] = columns.time;
  if (!column || time.unit === undefined || settings.timeFormat !== undefined) return undefined;
  if (isMostly(sample, column.index, (cell) => /^\d[.,]\d{1,5}E\+\d\d$/.test(cell))) {
    return "The times look rounded to a few digits, as a spreadsheet shows them; save them in full.";
  }
  const isBare = /^\p{L}+$/u.test(column.name) && !sample.units?.[column.index];
  if (!isBare || !mayBeSerialDays(sample, cellsIn(sample, column.index).map(Number)))
    return undefined;
  return "The times are read as seconds; if they are a spreadsheet's days, add --time-format excel.";
}

export function repeatedTimes({ rows }: Sample, { time }: Columns): string | undefined {
  const times = new Set(rows.map((row) => time.map(({ index }) => row[index]).join()));
  if (time.length === 0 || rows.length === 0 || times.size > 0.7 * rows.length) return undefined;
  return "Many readings share a time and are all taken as one station's; if they have places, add --x and --y, or --sensor.";
}
