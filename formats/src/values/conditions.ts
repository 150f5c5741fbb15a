import type { Condition } from "../readings/reading-settings.js";
import type { Cell } from "../records/layout.js";
import { parseNumber } from "./numbers.js";

/** Text must match exactly, and numbers by their worth: `height=10` takes 10.0 too. */
export function meetsCondition({ values }: Condition, cell: Cell): boolean {
  const text = String(cell ?? "").normalize();
  if (values.includes(text)) return true;
  const number = parseNumber(text);
  return !Number.isNaN(number) && values.some((value) => parseNumber(value) === number);
}
