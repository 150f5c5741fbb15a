import type { EpochUnit } from "../records/layout.js";

/** How many digits stand before the point in a present-day time. */
export const PRESENT_DIGITS: Readonly<Record<EpochUnit, number>> = {
  s: 10,
  ms: 13,
  us: 16,
  ns: 19,
};

const UNITS = Object.keys(PRESENT_DIGITS) as EpochUnit[];

const UNIT_NAMES: readonly (readonly [RegExp, EpochUnit])[] = [
  [/^(s|secs?|seconds?|epoch|unix|%s)$/i, "s"],
  [/^(ms|msecs?|millis|milliseconds?)$/i, "ms"],
  [/^(us|µs|usecs?|micros|microseconds?)$/i, "us"],
  [/^(ns|nsecs?|nanos|nanoseconds?)$/i, "ns"],
];

const DECIMAL = /^([+-]?)(\d+)(?:[.,](\d*))?(?:e([+-]?\d\d?))?$/i;

export function epochUnitNamed(name: string): EpochUnit | undefined {
  return UNIT_NAMES.find(([names]) => names.test(name))?.[1];
}

export function isDecimal(text: string): boolean {
  return DECIMAL.test(text);
}

/**
 * Epoch milliseconds, rounded down, or NaN. It moves the point within the text, because a double
 * holds neither nanoseconds nor most fractions of a second exactly.
 */
export function epochMs(text: string, unit: EpochUnit): number {
  const [, sign, whole, fraction = "", exponent = 0] = DECIMAL.exec(text) ?? [];
  if (whole === undefined) return Number.NaN;
  const point = Math.max(0, whole.length + +exponent + PRESENT_DIGITS.ms - PRESENT_DIGITS[unit]);
  const digits = (whole + fraction).padEnd(point, "0");
  const ms = Number(digits.slice(0, point));
  return sign === "-" ? 0 - ms - Number(/[1-9]/.test(digits.slice(point))) : ms;
}

/** The unit, if any, in which a number is a time from 2001 to 2099. */
export function presentUnit(count: number): EpochUnit | undefined {
  return unitWithin(count, 1e9, 4.1e9);
}

/** The unit, if any, in which a number is a time from 1973 to 2286, or as far before 1970. */
export function likelyUnit(count: number): EpochUnit | undefined {
  return unitWithin(Math.abs(count), 1e8, 1e10);
}

function unitWithin(count: number, fromSeconds: number, toSeconds: number): EpochUnit | undefined {
  return UNITS.find((unit) => {
    const seconds = count / 10 ** (PRESENT_DIGITS[unit] - PRESENT_DIGITS.s);
    return seconds > fromSeconds && seconds < toSeconds;
  });
}
