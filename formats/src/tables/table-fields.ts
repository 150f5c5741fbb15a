// Works out the columns of a file that is read as a table, by the inference that a stream uses.

import { WindrowError } from "@windrow/core/errors";
import { chooseColumns } from "../inference/choose-columns.js";
import { withDecimalMark } from "../inference/infer-schema.js";
import {
  cellsIn,
  columnAt,
  decimalMarkIn,
  isMostly,
  isNumber,
  type Sample,
} from "../inference/sample.js";
import { timeColumns } from "../inference/time-columns.js";
import { inferTimeStyle } from "../inference/time-style.js";
import { checkOptions } from "../readings/reading-settings.js";
import type { ColumnMapping, ColumnRef, Columns } from "../records/layout.js";
import { isDecimal, likelyUnit } from "../values/epoch-times.js";
import { NUMBER_COLUMNS, type ReadOptions, TIME_COLUMNS } from "./table.js";
import { isBounded, noTimes } from "./time-filter.js";

/** A column of the table, and where its cells are. Only a time may join several. */
export interface TableField {
  readonly name: string;
  /** `any` is a number where the cell is a plain decimal, and otherwise text. */
  readonly type: "time" | "number" | "text" | "any";
  readonly sources: readonly ColumnRef[];
  /** It is the `time`, `x`, `y` or `value` of a stream, which the file has under another name. */
  readonly isAlias?: boolean;
  /** The sample has numbers in it. */
  readonly isNumeric?: boolean;
}

export type TableMapping = ColumnMapping & {
  /** As the file spells them. */
  readonly names: readonly string[];
  readonly fields: readonly TableField[];
};

const LAKE_NAMES = [...TIME_COLUMNS, "sensor", ...NUMBER_COLUMNS];
const NO_COLUMNS: Columns = { time: [], position: [], value: [], where: [] };

export const NO_FLAGS = checkOptions({});

/** A lake's column is known in any case, as `Window Start` is. */
export function lakeNameOf(name: string): string | undefined {
  const lakeName = name.toLowerCase().replace(/[\s-]/, "_");
  return LAKE_NAMES.includes(lakeName) ? lakeName : undefined;
}

/** The mapping of rows that have times. It throws if a stream would find none without flags. */
export function mapTimedTable(
  sample: Sample,
  request: ReadOptions,
  mayUseCommas: boolean,
): TableMapping {
  const columns = timedColumns(sample);
  const time = inferTimeStyle(sample, columns.time);
  // Small numbers under `time` may as well be durations, unless something says that they are not.
  const isCertain = sample.naming === "none" || isBounded(request.range);
  const fields = fieldsOf(sample, mayUseCommas, isCertain, columns);
  const [x, y] = columns.position;
  const roles = { time: columns.time, x: x && [x], y: y && [y], value: columns.value };
  for (const [name, sources] of Object.entries(roles)) {
    const own = fields.findIndex((field) => field.name === name);
    const isWanted =
      request.columns?.includes(name) ??
      (sample.naming === "none" || (name === "time" && isBounded(request.range)));
    const isOwn = own >= 0 && (sources?.length ?? 0) <= 1;
    if (!sources?.length || !isWanted || isOwn || hasWindows(sample)) continue;
    const marked = sources.map((column) => withDecimalMark(sample, column, mayUseCommas));
    const alias = {
      name,
      type: name === "time" ? "time" : "number",
      sources: marked,
      isAlias: true,
    } as const;
    if (own >= 0) fields[own] = alias;
    else fields.push(alias);
  }
  return { columns, time, names: sample.names, fields };
}

/** The mapping of any other rows. */
export function mapPlainTable(sample: Sample, mayUseCommas: boolean): TableMapping {
  const fields = fieldsOf(sample, mayUseCommas, false, NO_COLUMNS);
  return { columns: NO_COLUMNS, time: { unit: "ms" }, names: sample.names, fields };
}

function hasWindows({ names }: Sample): boolean {
  return names.some((name) => lakeNameOf(name) === "window_start");
}

/** All the roles where a stream could choose them, and otherwise the time alone. */
function timedColumns(sample: Sample): Columns {
  const timeAt = (indices: readonly number[]) => ({
    ...NO_COLUMNS,
    time: indices.map((index) => columnAt(sample, index)),
  });
  if (hasWindows(sample)) return timeAt([sample.names.map(lakeNameOf).indexOf("window_start")]);
  try {
    return chooseColumns(sample, NO_FLAGS);
  } catch (error) {
    if (sample.naming === "none" || !(error instanceof WindrowError)) throw error;
    return timeAt(timeColumns(sample, sample.names));
  }
}

function fieldsOf(
  sample: Sample,
  mayUseCommas: boolean,
  areTimesCertain: boolean,
  { position, value }: Columns,
): TableField[] {
  const roles = [...position, ...value].map(({ index }) => index);
  return sample.names.flatMap((given, index): TableField[] => {
    if (given === "") return [];
    const name = (sample.units && lakeNameOf(given)) ?? given;
    const column = columnAt(sample, index);
    if (name === "sensor") return [{ name, type: "text", sources: [column] }];
    const [first = ""] = cellsIn(sample, index);
    if (
      TIME_COLUMNS.includes(name) &&
      (areTimesCertain || !isDecimal(first) || likelyUnit(Number(first)))
    ) {
      return [{ name, type: "time", sources: [column], isNumeric: isDecimal(first) }];
    }
    if (NUMBER_COLUMNS.includes(name) || roles.includes(index)) {
      return [{ name, type: "number", sources: [withDecimalMark(sample, column, mayUseCommas)] }];
    }
    const source =
      decimalMarkIn(sample, index) === "," ? { ...column, decimalMark: "," as const } : column;
    return [{ name, type: "any", sources: [source], isNumeric: isMostly(sample, index, isNumber) }];
  });
}

/** A stream would ask what a plain table's numeric times count, so they cannot select rows. */
export function checkTimes(
  { fields }: TableMapping,
  { range }: ReadOptions,
  location: string,
): void {
  const time = fields.find(({ name }) => name === "time");
  if (isBounded(range) && time && (time.type !== "time" || time.isNumeric)) throw noTimes(location);
}
