import { formatCount } from "@windrow/core/wording";

export type Target = { readonly atLeast: number } | { readonly atMost: number };

export interface Figure {
  readonly name: string;
  readonly value: number;
  /** Such as `s`, `MB`, `%` or `×`. */
  readonly unit: string;
  readonly target?: Target;
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)]! + sorted[Math.ceil(middle)]!) / 2;
}

/** Three significant digits are all that a timing can bear. */
export function formatAmount(value: number, unit: string): string {
  const digits = value >= 100 ? formatCount(Math.round(value)) : value.toPrecision(3);
  return withUnit(value === 0 ? "0" : digits, unit);
}

/** "≥ 5×: met", "≤ 400 MB: **missed**". */
export function verdict(value: number, unit: string, target: Target): string {
  const [bound, isMet] =
    "atLeast" in target
      ? [`≥ ${target.atLeast}`, value >= target.atLeast]
      : [`≤ ${target.atMost}`, value <= target.atMost];
  return `${withUnit(bound, unit)}: ${isMet ? "met" : "**missed**"}`;
}

export function figuresTable(figures: readonly Figure[]): string {
  return markdownTable([
    ["", "measured", "target"],
    ...figures.map(({ name, value, unit, target }) => [
      name,
      formatAmount(value, unit),
      target ? verdict(value, unit, target) : "",
    ]),
  ]);
}

/** The first row is the heading. A column with nothing below its heading is left out. */
export function markdownTable(rows: readonly (readonly string[])[]): string {
  const columns = rows[0]!
    .map((_heading, index) => rows.map((row) => row[index]!))
    .filter((column) => column.slice(1).some(Boolean))
    .map(([heading, ...cells]) => {
      const width = Math.max(3, heading!.length, ...cells.map((cell) => cell.length));
      return [heading!, "-".repeat(width), ...cells].map((cell) => cell.padEnd(width));
    });
  const lines = columns[0]!.map((_cell, line) => columns.map((column) => column[line]));
  return lines.map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

function withUnit(amount: string, unit: string): string {
  return /^[×%]?$/.test(unit) ? amount + unit : `${amount} ${unit}`;
}
