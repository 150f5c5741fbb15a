import { resolve } from "node:path";
import { UsageError } from "@windrow/core/errors";
import type { Cell, TimeStyle } from "../records/layout.js";
import { parseNumber } from "../values/numbers.js";
import { timeReader } from "../values/times.js";
import type { ColumnName, ReadingOptions } from "./options.js";

export type Clock = "data" | "arrival" | "kafka";

export interface Condition {
  readonly column: string;
  readonly values: readonly string[];
}

/** `ReadingOptions` once checked, as plain data for any thread. */
export interface ReadingSettings {
  /** Lets a thread keep what it has prepared for these settings. */
  readonly id: string;
  readonly clock: Clock;
  readonly time?: string;
  readonly timeFormat?: string;
  readonly timezone?: string;
  readonly x?: string;
  readonly y?: string;
  readonly cell?: number;
  readonly sensor?: string;
  readonly value?: string;
  readonly where: readonly Condition[];
  /** In lower case. */
  readonly missingWords: readonly string[];
  readonly missingNumbers: readonly number[];
  /** As `packLocations` makes them. */
  readonly locations?: Uint8Array;
  /** An absolute path. */
  readonly parser?: string;
}

let settingsMade = 0;

/** Checks all that can be checked without opening a file. */
export function checkOptions(options: ReadingOptions): ReadingSettings {
  const { time, timeFormat, timezone, cell, parser } = options;
  const clock = time === "arrival" || time === "kafka" ? time : "data";
  if (cell !== undefined && !(cell > 0 && Number.isFinite(cell))) {
    throw new UsageError(`--cell is ${cell}, but it must be a size greater than 0, such as 0.25.`);
  }
  if (options.locations !== undefined && options.sensor === undefined) {
    throw new UsageError(
      "--locations needs --sensor, the column that names each reading's sensor.",
    );
  }
  if (timeFormat !== undefined) timeReader({ format: timeFormat }, undefined);
  return {
    id: `${process.hrtime.bigint()}-${settingsMade++}`,
    clock,
    time: clock === "data" ? checkColumn(time, "--time") : undefined,
    timeFormat,
    timezone,
    x: checkColumn(options.x, "--x"),
    y: checkColumn(options.y, "--y"),
    cell,
    sensor: checkColumn(options.sensor, "--sensor"),
    value: checkColumn(options.value, "--value"),
    where: checkConditions([options.where ?? []].flat()),
    ...sortMissing(options.missing ?? []),
    parser: parser === undefined ? undefined : resolve(parser),
  };
}

/** The style that was found in the input, unless `--time-format` overrules it. */
export function timeStyleUnder({ timeFormat }: ReadingSettings, found: TimeStyle): TimeStyle {
  return { ...found, format: timeFormat ?? found.format };
}

function checkColumn(column: ColumnName | undefined, flag: string): string | undefined {
  if (column === undefined) return undefined;
  const name = String(column).trim();
  if (name !== "") return name;
  throw new UsageError(`${flag} is empty; give it a column's name, or its position from 1.`);
}

function checkConditions(conditions: readonly string[]): Condition[] {
  const valuesByColumn = new Map<string, string[]>();
  for (const condition of conditions) {
    const [, column, value = ""] = /^\s*([^=]*[^=\s!<>])\s*==?(.*)$/s.exec(condition) ?? [];
    if (column === undefined) {
      throw new UsageError(`--where is "${condition}"; write it as COLUMN=VALUE, like name=wind.`);
    }
    valuesByColumn.set(column, [...(valuesByColumn.get(column) ?? []), value.trim().normalize()]);
  }
  return Array.from(valuesByColumn, ([column, values]) => ({ column, values }));
}

function sortMissing(missing: readonly (string | number)[]) {
  // The comma in `-999,-9999` parts a list, and the one in `-999,9` is a decimal mark.
  const texts = missing.flatMap((text) => String(text).split(/,(?=\D)/)).map((text) => text.trim());
  const isWord = (text: string) => Number.isNaN(parseNumber(text));
  return {
    missingWords: texts.filter(isWord).map((text) => text.toLowerCase()),
    missingNumbers: texts.filter((text) => !isWord(text)).map((text) => parseNumber(text)),
  };
}

/** Text must match exactly, and numbers by their worth: `height=10` takes 10.0 too. */
export function meetsCondition({ values }: Condition, cell: Cell): boolean {
  const text = String(cell ?? "").normalize();
  if (values.includes(text)) return true;
  const number = parseNumber(text);
  return !Number.isNaN(number) && values.some((value) => parseNumber(value) === number);
}
