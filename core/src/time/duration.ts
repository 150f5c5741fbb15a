import { UsageError } from "../errors.js";

/** Milliseconds, or text such as `500ms`, `20s`, `2m`, `1h30m` or `7d`. */
export type Duration = number | string;

export const DAY_MS = 86_400_000;

const UNIT_MS = { w: 7 * DAY_MS, d: DAY_MS, h: 3_600_000, m: 60_000, s: 1000, ms: 1 };
const TERM = /(\d+(?:\.\d+)?)\s*(ms|[wdhms])\s*/g;

/** Whole milliseconds, 0 or more. `setting` names the flag in the error. */
export function parseDuration(duration: Duration, setting: string): number {
  const ms = typeof duration === "number" ? duration : sumTerms(String(duration).trim());
  if (Number.isSafeInteger(ms) && ms >= 0) return ms;
  throw new UsageError(
    `${setting} is "${duration}", which is not a duration; write one like 500ms, 20s, 2m, 1h or 7d.`,
  );
}

export function parsePositiveDuration(duration: Duration, setting: string): number {
  const ms = parseDuration(duration, setting);
  if (ms === 0) throw new UsageError(`${setting} must be longer than 0.`);
  return ms;
}

/** In the largest unit, up to days, that gives a whole number. */
export function formatDuration(ms: number): string {
  if (ms === 0) return "0s";
  const unit = (["d", "h", "m", "s"] as const).find((name) => ms % UNIT_MS[name] === 0) ?? "ms";
  return `${ms / UNIT_MS[unit]}${unit}`;
}

function sumTerms(text: string): number {
  if (text === "0") return 0;
  if (text === "" || text.replace(TERM, "") !== "") return Number.NaN;
  let ms = 0;
  for (const [, amount, unit] of text.matchAll(TERM)) {
    ms += Number(amount) * UNIT_MS[unit as keyof typeof UNIT_MS];
  }
  return Number(ms.toFixed(6));
}
