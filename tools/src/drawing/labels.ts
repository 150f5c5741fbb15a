import { formatTime, type TimeRange } from "@windrow/core/time";

/** To `digits` significant digits, though a whole number under a billion keeps all of its own. */
export function formatValue(value: number, digits = 4): string {
  const magnitude = Math.abs(value);
  if (magnitude >= 10 ** digits && magnitude < 1e9) return String(Math.round(value));
  const rounded = Number(value.toPrecision(digits));
  const isExtreme = magnitude >= 1e9 || (magnitude > 0 && magnitude < 1e-4);
  return isExtreme ? rounded.toExponential() : String(rounded);
}

export function withUnit(text: string, unit: string | undefined): string {
  return unit ? `${text} (${unit})` : text;
}

/** A colour bar's label, which names the greatest value if that is off the top of the bar. */
export function withPeak(label: string, greatest: number, top: number): string {
  return greatest > top ? `${label}, up to ${formatValue(greatest)}` : label;
}

/** "2017-05-08 22:20:00", in UTC. */
export function formatMoment(ms: number): string {
  return formatTime(ms)
    .replace("T", " ")
    .replace(/(\.000)?Z$/, "");
}

/** "2017-05-08 22:20:00 to 22:22:00 UTC". */
export function formatPeriod({ fromMs, toMs }: TimeRange): string {
  const [from, to] = [formatMoment(fromMs), formatMoment(toMs)];
  const date = from.slice(0, from.indexOf(" ") + 1);
  return `${from} to ${to.replace(date, "")} UTC`;
}

export function formatPoint(x: number, y: number): string {
  return `(${formatValue(x, 9)}, ${formatValue(y, 9)})`;
}

/** Keeps both ends, since sensors' names often differ only in their last characters. */
export function shorten(text: string, maxLength: number): string {
  const characters = [...text];
  if (characters.length <= maxLength) return text;
  const head = Math.floor((maxLength - 1) / 2);
  return [...characters.slice(0, head), "…", ...characters.slice(head + 1 - maxLength)].join("");
}
