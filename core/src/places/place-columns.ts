import type { Column, ColumnBatch, TextColumn } from "../columns/batches.js";
import type { CodedTexts } from "../columns/packed-texts.js";

/** The places of some rows. Where there is a `sensor`, it is the place. */
export interface PlaceColumns {
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly sensor?: CodedTexts;
}

export const PLACE_COLUMNS = ["sensor", "x", "y"];

/** The places of a table's rows, with NaN for unknown positions. Undefined if a row has no place. */
export function placeColumnsOf({
  length,
  columns,
}: ColumnBatch): (PlaceColumns & { readonly sensor?: TextColumn }) | undefined {
  const numbers = (column: Column | undefined) =>
    column instanceof Float64Array ? column : new Float64Array(length).fill(Number.NaN);
  const [x, y] = [numbers(columns.x), numbers(columns.y)];
  const sensor = columns.sensor && asText(columns.sensor);
  const isComplete = sensor ? !sensor.codes.includes(-1) : areFinite(x, y);
  return isComplete ? { x, y, sensor } : undefined;
}

/** Other tools may keep a sensor's name as a number. */
function asText(column: Column): TextColumn {
  if (!(column instanceof Float64Array)) return column;
  const codes = Int32Array.from(column, (name, row) => (Number.isNaN(name) ? -1 : row));
  return { texts: Array.from(column, String), codes };
}

function areFinite(x: Float64Array, y: Float64Array): boolean {
  for (let row = 0; row < x.length; row++) {
    if (!Number.isFinite(0.5 * x[row]! + 0.5 * y[row]!)) return false;
  }
  return true;
}
