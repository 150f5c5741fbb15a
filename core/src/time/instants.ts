import { UsageError } from "../errors.js";
import { DAY_MS } from "./duration.js";

/** Epoch milliseconds, a `Date`, or ISO 8601 text, which is UTC unless it has an offset. */
export type Instant = number | Date | string;

/** `[fromMs, toMs)`. Either end may be infinite. */
export interface TimeRange {
  readonly fromMs: number;
  readonly toMs: number;
}

export const ALL_TIME: TimeRange = { fromMs: -Infinity, toMs: Infinity };

/** The times a reading may have: years 1 to 9999, which ISO 8601 writes in four digits. */
export const VALID_TIMES: TimeRange = { fromMs: -62_135_596_800_000, toMs: 253_402_300_800_000 };

const ISO_TIME = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|[+-]\d\d:\d\d)?)?$/;

/** Epoch milliseconds. `setting` names the flag in the error. */
export function parseInstant(instant: Instant, setting: string): number {
  const ms = typeof instant === "string" ? parseIsoTime(instant.trim()) : Number(instant);
  if (!Number.isNaN(ms)) return ms;
  throw new UsageError(
    `${setting} is "${instant}", which is not a time; write one like 2017-05-08T22:20:00Z.`,
  );
}

export function parseTimeRange({ from, to }: { from?: Instant; to?: Instant }): TimeRange {
  const fromMs = from === undefined ? -Infinity : parseInstant(from, "--from");
  const toMs = to === undefined ? Infinity : parseInstant(to, "--to");
  if (fromMs >= toMs) throw new UsageError("--from must be earlier than --to.");
  return { fromMs, toMs };
}

export function formatTime(ms: number): string {
  return new Date(ms).toISOString();
}

export function overlaps(a: TimeRange, b: TimeRange): boolean {
  return a.fromMs < b.toMs && b.fromMs < a.toMs;
}

export function contains(range: TimeRange, ms: number): boolean {
  return range.fromMs <= ms && ms < range.toMs;
}

/** The last multiple of `stepMs` at or before `ms`, before 1970 too. */
export function floorTo(ms: number, stepMs: number): number {
  return Math.floor(ms / stepMs) * stepMs;
}

function parseIsoTime(text: string): number {
  const [, date = "", time = "00:00", zone = "Z"] = ISO_TIME.exec(text) ?? [];
  // Date.parse would roll 30 February over into March.
  const isRealDate = new Date(date).toJSON()?.startsWith(date);
  return isRealDate ? Date.parse(`${date}T${time}${zone}`) : Number.NaN;
}

/** The first multiple of `stepMs` at or after `ms`. */
export function ceilTo(ms: number, stepMs: number): number {
  return Math.ceil(ms / stepMs) * stepMs + 0;
}

/** Its `fromMs` is not before its `toMs` if the two do not overlap. */
export function intersect(a: TimeRange, b: TimeRange): TimeRange {
  return { fromMs: Math.max(a.fromMs, b.fromMs), toMs: Math.min(a.toMs, b.toMs) };
}

/** The least range that covers both. */
export function cover(a: TimeRange, b: TimeRange): TimeRange {
  return { fromMs: Math.min(a.fromMs, b.fromMs), toMs: Math.max(a.toMs, b.toMs) };
}

/** The UTC day that holds `ms`. */
export function dayOf(ms: number): TimeRange {
  const fromMs = floorTo(ms, DAY_MS);
  return { fromMs, toMs: fromMs + DAY_MS };
}
