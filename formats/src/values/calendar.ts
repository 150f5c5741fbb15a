import { DAY_MS } from "@windrow/core/time";

/** The parts of a written time, as text. What is absent is as at the start of 1970. */
export type TimeParts = Partial<
  Record<
    | "year"
    | "month"
    | "day"
    | "dayOfYear"
    | "hour"
    | "minute"
    | "second"
    | "fraction"
    | "meridiem"
    | "offset",
    string
  >
>;

/** Gives the instant at which a zone's clocks show `wallMs`, a time counted as if in UTC. */
export type Zone = (wallMs: number) => number;

const MONTHS =
  "january february march april may june july august september october november december".split(
    " ",
  );

/** Two-digit years from here up are in the 1900s, as POSIX has it. */
const FIRST_SHORT_YEAR = 69;

/** What `TimeParts.offset` may be, as a regular expression. */
export const OFFSET = String.raw`Z|UTC?|GMT|(?:UTC|GMT)?[+-]\d\d?(?::?\d\d)?`;

/** Epoch milliseconds, or NaN if there is no such time. With no offset and no zone, it is UTC. */
export function instantOf(parts: TimeParts, zone: Zone | undefined): number {
  const wallMs = dateMs(parts) + clockMs(parts);
  if (parts.offset !== undefined) return wallMs - offsetMs(parts.offset);
  return zone && !Number.isNaN(wallMs) ? zone(wallMs) : wallMs;
}

/** How far ahead of UTC an offset that matches `OFFSET` is, or NaN. */
export function offsetMs(offset: string): number {
  const [, sign, hours = 0, minutes = 0] = /([+-])(\d\d??):?(\d\d)?$/.exec(offset) ?? [];
  if (+hours > 23 || +minutes > 59) return Number.NaN;
  return (sign === "-" ? -60_000 : 60_000) * (60 * +hours + +minutes);
}

function dateMs({ year = "1970", month, day = "1", dayOfYear }: TimeParts): number {
  const fullYear = year.length > 2 ? +year : +year + (+year < FIRST_SHORT_YEAR ? 2000 : 1900);
  if (dayOfYear !== undefined)
    return dayWithin(monthMs(fullYear, 0), monthMs(fullYear, 12), +dayOfYear);
  // With no month, days are simply counted, as in the log of an experiment.
  if (month === undefined) return monthMs(fullYear, 0) + (+day - 1) * DAY_MS;
  const index = monthIndex(month);
  if (index < 0 || index > 11) return Number.NaN;
  return dayWithin(monthMs(fullYear, index), monthMs(fullYear, index + 1), +day);
}

function dayWithin(startMs: number, endMs: number, day: number): number {
  const ms = startMs + (day - 1) * DAY_MS;
  return ms >= startMs && ms < endMs ? ms : Number.NaN;
}

function monthMs(year: number, monthIndex: number): number {
  // Date.UTC would put the first hundred years in the 1900s.
  return year < 100 ? new Date(0).setUTCFullYear(year, monthIndex) : Date.UTC(year, monthIndex);
}

function monthIndex(month: string): number {
  if (month.length <= 2) return +month - 1;
  return MONTHS.findIndex((name) => name.startsWith(month.toLowerCase()));
}

function clockMs({
  hour = "0",
  minute = "0",
  second = "0",
  fraction,
  meridiem,
}: TimeParts): number {
  if (+minute > 59 || +second > 60 || (meridiem && +hour > 12)) return Number.NaN;
  const hours = meridiem ? (+hour % 12) + (/^p/i.test(meridiem) ? 12 : 0) : +hour;
  const fractionMs = fraction ? +fraction.slice(0, 3).padEnd(3, "0") : 0;
  const ms = ((hours * 60 + +minute) * 60 + +second) * 1000 + fractionMs;
  return hours < 24 || ms === DAY_MS ? ms : Number.NaN;
}
