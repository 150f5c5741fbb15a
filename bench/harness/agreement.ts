/** Sums of doubles differ in their last digits with the order of addition. */
const RELATIVE_TOLERANCE = 1e-9;

/**
 * Where two answers first differ, or undefined if they agree. Answers are numbers, strings,
 * bigints, and arrays and plain objects of those. Only fractions may be a little apart.
 */
export function differenceOf(
  actual: unknown,
  expected: unknown,
  path = "answer",
): string | undefined {
  if (isObject(actual) && isObject(expected)) {
    for (const key of new Set([...Object.keys(expected), ...Object.keys(actual)])) {
      const difference = differenceOf(actual[key], expected[key], `${path}.${key}`);
      if (difference) return difference;
    }
    return undefined;
  }
  if (actual === expected || areClose(actual, expected)) return undefined;
  return `${path} is ${actual}, not ${expected}`;
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null;
}

function areClose(a: unknown, b: unknown): boolean {
  if (typeof a !== "number" || typeof b !== "number") return false;
  if (Number.isSafeInteger(a) && Number.isSafeInteger(b)) return false;
  return Math.abs(a - b) <= RELATIVE_TOLERANCE * Math.min(Math.abs(a), Math.abs(b));
}
