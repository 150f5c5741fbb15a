import { WindrowError } from "@windrow/core/errors";
import { meetsCondition, type ReadingSettings } from "../readings/reading-settings.js";
import type { ColumnMapping, ColumnRef, Columns } from "../records/layout.js";
import { decimalMarkOf } from "../values/numbers.js";
import { chooseColumns } from "./choose-columns.js";
import { columnsSuiting } from "./column-names.js";
import {
  cellsIn,
  columnAt,
  decimalMarkIn,
  flagValue,
  isDatum,
  isMostly,
  listOf,
  type Sample,
  unusedColumns,
} from "./sample.js";
import { inferTimeStyle } from "./time-style.js";
import {
  flaggedValues,
  measurementColumns,
  mixedMeasurements,
  numericTimes,
  repeatedTimes,
} from "./warnings.js";
import { judgeZone } from "./zone-hints.js";

export interface InferredSchema extends Caveats {
  readonly mapping: ColumnMapping;
}

/**
 * Works out what a sample's columns mean, or throws what the user must add. `mayUseCommas` says
 * that a comma within a number would part no fields, and so is decimal unless shown otherwise.
 */
export function inferSchema(
  all: Sample,
  settings: ReadingSettings,
  mayUseCommas: boolean,
): InferredSchema {
  const chosen = chooseColumns(all, settings);
  const time = settings.timeFormat === undefined ? inferTimeStyle(all, chosen.time) : {};
  const rows = all.rows.filter((row) =>
    chosen.where.every(({ index }, nth) => meetsCondition(settings.where[nth]!, row[index])),
  );
  const sample = { ...all, rows };
  const withMark = (column: ColumnRef) => withDecimalMark(all, column, mayUseCommas);
  const hasPlace = chosen.sensor !== undefined || chosen.position.length > 0;
  const columns = {
    ...chosen,
    position: chosen.position.map(withMark),
    value: chosen.value.map(withMark),
    station: hasPlace ? undefined : soleStation(sample, all, chosen),
  };
  const zone = judgeZone(all, { columns, time }, settings);
  const warnings = [
    zone.warning,
    numericTimes(all, { columns, time }, settings),
    mixedMeasurements(sample, columns),
    flaggedValues(sample, columns),
    !hasPlace && repeatedTimes(sample, columns),
  ];
  return {
    mapping: { columns, time },
    warnings: warnings.filter((warning) => typeof warning === "string"),
    isLongTable: measurementColumns(sample, columns).length > 0,
    isZoneUnstated: zone.isZoneUnstated,
  };
}

/** The error for readings of several stations that have nothing else to set them apart. */
export function severalStations(place: string, flag: string, names: readonly string[]): Error {
  return new WindrowError(
    `${place} has several stations (${listOf(names.slice(0, 3))}) and no coordinates; add ` +
      `--sensor ${flag} to keep them apart, or --where to pick one.`,
  );
}

export function withDecimalMark(
  sample: Sample,
  column: ColumnRef,
  mayUseCommas: boolean,
): ColumnRef {
  const decimalMark = decimalMarkIn(sample, column.index);
  if (decimalMark) return { ...column, decimalMark };
  if (mayUseCommas) return column;
  const hasCommas = sample.rows.some((row) => row.some((cell) => decimalMarkOf(cell) === ","));
  return hasCommas ? column : { ...column, decimalMark: "." };
}

/** A column that names a station, by its own name or by setting apart readings of one time. */
function soleStation(sample: Sample, all: Sample, columns: Columns): Columns["station"] {
  const unused = unusedColumns(sample, columns);
  const isLabel = (index: number) =>
    /^id$|[_ ]id$/i.test(sample.names[index]!) || isMostly(sample, index, (cell) => !isDatum(cell));
  const named = columnsSuiting("station", sample.names).filter(
    (index) =>
      unused.includes(index) && !isMostly(all, index, (cell) => /^-?\d+[.,]\d+$/.test(cell)),
  );
  const others = repeatedTimes(sample, columns) ? unused.filter(isLabel) : [];
  for (const index of [...named, ...others]) {
    const column = columnAt(sample, index);
    const names = [...new Set(cellsIn(sample, index))];
    if (names.length > 1) {
      throw severalStations(
        `In ${sample.origin}, ${column.name}`,
        flagValue(sample, column),
        names,
      );
    }
  }
  const only = named.length > 0 ? cellsIn(sample, named[0]!)[0] : undefined;
  return only === undefined
    ? undefined
    : { ...columnAt(sample, named[0]!), only: only.normalize() };
}

/** What the sample does not settle. */
export interface Caveats {
  /** Warnings for the user. None names the origin, so that each is said once for all files. */
  readonly warnings: readonly string[];
  /** A long table's second kind of measurement may begin far down, so it needs a large sample. */
  readonly isLongTable?: boolean;
  /** The times are read as UTC only because nothing in the sample says otherwise. */
  readonly isZoneUnstated?: boolean;
}
