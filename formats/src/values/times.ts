import { UsageError } from "@windrow/core/errors";
import { contains, DAY_MS, VALID_TIMES } from "@windrow/core/time";
import type { TimeStyle } from "../records/layout.js";
import { instantOf, type Zone } from "./calendar.js";
import { epochMs, epochUnitNamed, isDecimal, presentUnit } from "./epoch-times.js";
import { parseNumber } from "./numbers.js";
import { compileTimePattern } from "./time-patterns.js";
import { splitWrittenTime } from "./written-times.js";

/** Gives the epoch milliseconds of trimmed text, or NaN unless it is a time in `VALID_TIMES`. */
export type TimeReader = (text: string) => number;

/** How netCDF's conventions count time, as in `hours since 1900-01-01`. */
export const COUNT_SINCE =
  /(millisecond|second|minute|hour|day)s? since (\d{4}-\d\d?-\d\d?(?:[T ]\d\d?:[\d:.]+)?(?: ?Z| UTC)?)/i;

const COUNTED_MS: Readonly<Record<string, number>> = {
  millisecond: 1,
  second: 1000,
  minute: 60_000,
  hour: 3_600_000,
  day: DAY_MS,
};

export function timeReader(style: TimeStyle, zone: Zone | undefined): TimeReader {
  const read = style.format === undefined ? usualTimes(style, zone) : formatted(style.format, zone);
  return (text) => {
    const ms = read(text.replace(/\s\s+|[^\S ]/g, " "));
    return contains(VALID_TIMES, ms) ? ms : Number.NaN;
  };
}

function usualTimes({ unit = "s", isCompact, order }: TimeStyle, zone?: Zone): TimeReader {
  return (text) => {
    if (!isCompact && isDecimal(text)) return epochMs(text, presentUnit(Number(text)) ?? unit);
    const parts = splitWrittenTime(text);
    if (parts?.first === undefined) return parts ? instantOf(parts, zone) : Number.NaN;
    if (order === undefined) return Number.NaN;
    parts.day = order === "day" ? parts.first : parts.last;
    parts.month = order === "day" ? parts.last : parts.first;
    return instantOf(parts, zone);
  };
}

function formatted(format: string, zone?: Zone): TimeReader {
  const unit = epochUnitNamed(format);
  if (unit) return (text) => epochMs(text, unit);
  if (/^iso(.?8601)?$/i.test(format)) return usualTimes({ isCompact: true }, zone);
  if (/^excel$/i.test(format)) return counted("days since 1899-12-30", zone);
  if (COUNT_SINCE.test(format)) return counted(format, zone);
  const split = compileTimePattern(format);
  return (text) => {
    const parts = split(text);
    return parts ? instantOf(parts, zone) : Number.NaN;
  };
}

function counted(format: string, zone?: Zone): TimeReader {
  const [, unit = "", originText = ""] = COUNT_SINCE.exec(format)!;
  const origin = splitWrittenTime(originText);
  const originMs = origin ? instantOf(origin, undefined) : Number.NaN;
  if (Number.isNaN(originMs)) {
    throw new UsageError(`In --time-format "${format}", ${originText} is not a real date.`);
  }
  const unitMs = COUNTED_MS[unit.toLowerCase()]!;
  return (text) => {
    const wallMs = originMs + Math.round(parseNumber(text) * unitMs);
    return zone && !origin?.offset && contains(VALID_TIMES, wallMs) ? zone(wallMs) : wallMs;
  };
}
