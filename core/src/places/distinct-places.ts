import type { ReadingBatch } from "../columns/batches.js";
import { isConstant } from "../columns/bytes.js";
import { rankCodes } from "../columns/typed-arrays.js";
import type { PlaceColumns } from "./place-columns.js";
import { PointIndex } from "./point-index.js";

/** Each place of some readings once, and for each reading the number of its place among those. */
export function distinctPlaces({ length, x, y, sensor }: ReadingBatch): {
  places: PlaceColumns;
  slots: Int32Array;
} {
  if (sensor) {
    const { distinct: codes, ranks: slots } = rankCodes(sensor.codes, sensor.texts.length);
    const unknown = new Float64Array(codes.length).fill(Number.NaN);
    return {
      places: { x: unknown, y: unknown, sensor: { texts: sensor.packed ?? sensor.texts, codes } },
      slots,
    };
  }
  if (isConstant(x) && isConstant(y)) {
    return { places: { x: x.slice(0, 1), y: y.slice(0, 1) }, slots: new Int32Array(length) };
  }
  const index = new PointIndex();
  const slots = index.slotsOf(x, y);
  return { places: { x: index.x.slice(0, index.size), y: index.y.slice(0, index.size) }, slots };
}
