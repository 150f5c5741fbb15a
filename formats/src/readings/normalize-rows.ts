// The passes that turn rows, as either parser left them, into readings. Each runs only if needed.
import type { ReadingBatch } from "@windrow/core/columns";
import type { Columns } from "../records/layout.js";
import type { ParserMemory } from "../records/parser-memory.js";
import type { ParserContext } from "./parser-context.js";

/** Numbers that instruments often write for "no reading". */
const SENTINELS = new Set([
  -99.9, -99.99, -999, -999.9, -999.99, -9999, -9999.9, -9999.99, -99999, -999999, -32767, -32768,
  -6999, -7999, 9999, 9999.9, 99999, 999999, 1e20, 9.96921e36,
]);
/** These are as often real, so they count only where they stand far from all other values. */
const MILD_SENTINELS = new Set([99, 99.9, 99.99, 999, 999.9, 999.99, 6999, 7999]);
const FREE_OF_MILD_SENTINELS = [-Infinity, 98] as const;
const FREE_OF_SENTINELS = [-99, 9998] as const;

/** Completes the rows from `start` on, which one layout made, and drops those with no value. */
export function completeRows(
  memory: ParserMemory,
  start: number,
  columns: Columns,
  context: ParserContext,
): void {
  const { rows, rowCount } = memory;
  const cut = (column: Float64Array) => column.subarray(start, rowCount);
  const [x, y, values, secondValues] = [
    cut(rows.x),
    cut(rows.y),
    cut(rows.value),
    cut(rows.secondValue),
  ];
  if (columns.position.length === 0) {
    for (const axis of [x, y]) axis.fill(columns.sensor ? Number.NaN : 0);
  } else if (columns.sensor) {
    forgetHalfPositions(x, y);
  }
  let hasGaps = screen(memory, values, context);
  const mayPeak =
    columns.position.length === 0 &&
    memory.findOutside(values, 0, FREE_OF_MILD_SENTINELS) < values.length;
  if (mayPeak) warnOfLonePeak(values, context);
  if (columns.value.length === 2) {
    hasGaps = screen(memory, secondValues, context) || hasGaps;
    takeMagnitudes(values, secondValues);
  }
  if (hasGaps) dropMissing(memory, start);
}

/** All the rows as readings. */
export function toReadings(
  memory: ParserMemory,
  context: ParserContext,
  stampMs: number | Float64Array,
): ReadingBatch {
  const { rows, rowCount: length } = memory;
  const { settings, sensors, warnings } = context;
  const cut = (column: Float64Array) => column.subarray(0, length);
  const [time, x, y, value] = [cut(rows.time), cut(rows.x), cut(rows.y), cut(rows.value)];
  if (settings.clock !== "data") stamp(time, stampMs);
  const sensor =
    settings.sensor === undefined ? undefined : sensors.column(memory.toIntegers(cut(rows.sensor)));

  if (sensor && sensors.locate(sensor, x, y)) {
    warnings.add("Some sensors are not in --locations, so their rows have no position.");
  }
  if (settings.cell !== undefined) for (const axis of [x, y]) snap(axis, settings.cell);
  return { length, time, x, y, value, sensor };
}

/** Makes the values that `--missing` names NaN, and warns of sentinels. Says if any is now NaN. */
function screen(
  memory: ParserMemory,
  values: Float64Array,
  { settings, warnings }: ParserContext,
): boolean {
  for (const missing of settings.missingNumbers) eraseValue(values, missing);
  let hasGaps = false;
  const findOdd = (start: number) => memory.findOutside(values, start, FREE_OF_SENTINELS);
  for (let row = findOdd(0); row < values.length; row = findOdd(row + 1)) {
    const value = values[row]!;
    if (Number.isNaN(value)) hasGaps = true;
    else if (SENTINELS.has(value)) warnings.add(sentinelWarning(value));
  }
  return hasGaps;
}

/** Station files, such as a buoy's, fill a field with nines. Grids are spared this pass. */
function warnOfLonePeak(values: Float64Array, { warnings }: ParserContext): void {
  let peak = -Infinity;
  let runnerUp = -Infinity;
  for (let row = 0; row < values.length; row++) {
    const value = values[row]!;
    if (value > peak) {
      runnerUp = peak;
      peak = value;
    } else if (value < peak && value > runnerUp) runnerUp = value;
  }
  const standsApart = runnerUp > -Infinity && runnerUp < peak / 2;
  if (standsApart && MILD_SENTINELS.has(peak)) warnings.add(sentinelWarning(peak));
}

function sentinelWarning(value: number): string {
  return `Some values are ${value}, which often stands for no reading; if so, add --missing ${value}.`;
}

function eraseValue(values: Float64Array, missing: number): void {
  for (let row = 0; row < values.length; row++)
    if (values[row] === missing) values[row] = Number.NaN;
}

function takeMagnitudes(us: Float64Array, vs: Float64Array): void {
  for (let row = 0; row < us.length; row++) {
    const u = us[row]!;
    const v = vs[row]!;
    const magnitude = Math.sqrt(u * u + v * v);
    us[row] = magnitude === Infinity ? Math.hypot(u, v) : magnitude;
  }
}

function dropMissing(memory: ParserMemory, start: number): void {
  const { time, x, y, value, sensor } = memory.rows;
  let kept = start;
  for (let row = start; row < memory.rowCount; row++) {
    if (Number.isNaN(value[row])) continue;
    time[kept] = time[row]!;
    x[kept] = x[row]!;
    y[kept] = y[row]!;
    sensor[kept] = sensor[row]!;
    value[kept++] = value[row]!;
  }
  memory.rowCount = kept;
}

/** Replaces line numbers by those lines' stamps. */
function stamp(lines: Float64Array, stampMs: number | Float64Array): void {
  if (typeof stampMs === "number") lines.fill(Math.floor(stampMs));
  else for (let row = 0; row < lines.length; row++) lines[row] = Math.floor(stampMs[lines[row]!]!);
}

function forgetHalfPositions(x: Float64Array, y: Float64Array): void {
  for (let row = 0; row < x.length; row++) {
    if (Number.isNaN(x[row]) || Number.isNaN(y[row])) x[row] = y[row] = Number.NaN;
  }
}

/** Dividing whole numbers by a power of ten gives 0.3 where 3 × 0.1 would not. */
function snap(coordinates: Float64Array, cell: number): void {
  const decimals = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9].find((count) => +cell.toFixed(count) === cell);
  const scale = 10 ** (decimals ?? 0);
  const step = decimals === undefined ? cell : Math.round(cell * scale);
  for (let row = 0; row < coordinates.length; row++) {
    const snapped = (Math.round((coordinates[row]! * scale) / step) * step) / scale + 0;
    if (Number.isFinite(snapped)) coordinates[row] = snapped;
  }
}
