import { printable } from "../inference/sample.js";
import type { ColumnRef, Layout, Separator, TimeStyle } from "../records/layout.js";
import { type ReadingSettings, timeStyleUnder } from "./reading-settings.js";

const SEPARATOR_NAMES: Readonly<Record<Separator, string>> = {
  ",": "comma",
  ";": "semicolon",
  "\t": "tab",
  "|": "pipe",
  " ": "space",
};

const SYNTAX_NAMES = { json: "JSON", pairs: "key=value lines", parquet: "Parquet" };

const UNIT_NAMES = { s: "seconds", ms: "milliseconds", us: "microseconds", ns: "nanoseconds" };

/** How records are read, in words that follow "Reading FILE as". */
export function describeLayout(layout: Layout, settings: ReadingSettings): string {
  if (layout.syntax === "parser") return `lines for ${settings.parser}`;
  const { time, position, sensor, value, where } = layout.columns;
  const syntax =
    layout.syntax === "delimited"
      ? `${SEPARATOR_NAMES[layout.separator]}-separated text with ${layout.hasHeader ? "a" : "no"} header`
      : SYNTAX_NAMES[layout.syntax];
  const style = describeStyle(timeStyleUnder(settings, layout.time), settings);
  const facts = [
    settings.clock === "data"
      ? `time from ${namesOf(time)} (${style})`
      : `time by ${settings.clock}`,
    sensor && `sensor from ${namesOf([sensor])}`,
    position.length > 0 &&
      `x from ${namesOf(position.slice(0, 1))}, y from ${namesOf(position.slice(1))}`,
    !sensor && position.length === 0 && "one station at (0, 0)",
    `value from ${value.length > 1 ? "the magnitude of " : ""}${namesOf(value)}`,
    value.some(({ decimalMark }) => decimalMark === ",") && "decimal commas",
    ...where.map(
      (column, nth) =>
        `only where ${namesOf([column])} is ${settings.where[nth]!.values.join(" or ")}`,
    ),
  ];
  return `${syntax}: ${facts.filter(Boolean).join(", ")}`;
}

function describeStyle(
  { format, unit, isCompact, order }: TimeStyle,
  { timezone = "UTC" }: ReadingSettings,
): string {
  if (format !== undefined) return `as ${format}, in ${timezone}`;
  if (unit) return `epoch ${UNIT_NAMES[unit]}`;
  const form = isCompact ? "year, month and day run together, " : order ? `${order} first, ` : "";
  return `${form}${timezone} unless stated`;
}

function namesOf(columns: readonly ColumnRef[]): string {
  return columns.map(({ name }) => printable(name)).join(" and ");
}
