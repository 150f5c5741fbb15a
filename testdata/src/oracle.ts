export interface PlainReading {
  /** Epoch milliseconds. */
  readonly time: number;
  readonly x?: number | null;
  readonly y?: number | null;
  readonly sensor?: string;
  readonly value: number;
}

export interface PlainWindowRow {
  readonly window_start: number;
  readonly window_end: number;
  readonly sensor?: string;
  readonly x: number | null;
  readonly y: number | null;
  readonly min: number;
  readonly max: number;
  readonly variability: number;
  readonly count: number;
}

/**
 * Every window row, by the most obvious code: each reading is copied into each window that holds
 * it. It shares nothing with the engine, so that tests can hold one against the other.
 */
export function naiveWindows(
  readings: readonly PlainReading[],
  { windowMs, slideMs }: { windowMs: number; slideMs: number },
): PlainWindowRow[] {
  const groups = new Map<string, { start: number; members: PlainReading[] }>();
  for (const reading of readings) {
    const lastStart = Math.floor(reading.time / slideMs) * slideMs;
    for (let start = lastStart; start + windowMs > reading.time; start -= slideMs) {
      const key = JSON.stringify([start, reading.sensor ?? [reading.x, reading.y]]);
      if (!groups.has(key)) groups.set(key, { start, members: [] });
      groups.get(key)!.members.push(reading);
    }
  }
  return [...groups.values()]
    .map(({ start, members }) => rowOf(start, start + windowMs, members))
    .sort(compareWindowRows);
}

/** The order of the oracle's rows: by window, then sensor, then x, then y. */
export function compareWindowRows(a: PlainWindowRow, b: PlainWindowRow): number {
  if (a.window_start !== b.window_start) return a.window_start - b.window_start;
  if (a.sensor !== b.sensor) return String(a.sensor) < String(b.sensor) ? -1 : 1;
  return Number(a.x) - Number(b.x) || Number(a.y) - Number(b.y);
}

function rowOf(start: number, end: number, readings: readonly PlainReading[]): PlainWindowRow {
  const { sensor } = readings[0]!;
  const [min, max] = extremes(readings.map(({ value }) => value));
  return {
    window_start: start,
    window_end: end,
    ...(sensor === undefined ? {} : { sensor }),
    x: middle(readings.map(({ x }) => x)),
    y: middle(readings.map(({ y }) => y)),
    min,
    max,
    variability: decimalDifference(max, min),
    count: readings.length,
  };
}

function extremes(numbers: readonly number[]): [number, number] {
  return [numbers.reduce((a, b) => Math.min(a, b)), numbers.reduce((a, b) => Math.max(a, b))];
}

/** A named sensor may move, or have no position. Adding 0 turns -0 into 0. */
function middle(coordinates: readonly (number | null | undefined)[]): number | null {
  const known = coordinates.filter((coordinate) => typeof coordinate === "number");
  if (known.length === 0) return null;
  const [low, high] = extremes(known);
  return (low === high ? low : (low + high) / 2) + 0;
}

/** Subtracts as on paper, where both numbers fit 15 digits with their points lined up. */
function decimalDifference(a: number, b: number): number {
  const [first, second] = [toDecimal(a), toDecimal(b)];
  const places = Math.max(first.places, second.places, 0);
  const lineUp = (decimal: typeof first) => decimal.digits * 10n ** BigInt(places - decimal.places);
  const fits = (whole: bigint) => -(10n ** 15n) < whole && whole < 10n ** 15n;
  if (places > 22 || !fits(lineUp(first)) || !fits(lineUp(second))) return a - b;
  return Number(`${lineUp(first) - lineUp(second)}e-${places}`);
}

/** 12.3 is 123 with one place; 1200 is 12 with -2. */
function toDecimal(number: number): { digits: bigint; places: number } {
  const [mantissa = "", exponent] = number.toExponential().split("e");
  const [whole, fraction = ""] = mantissa.split(".");
  return { digits: BigInt(whole + fraction), places: fraction.length - Number(exponent) };
}
