import { MAX_GROUP_SLOTS, mergePanes, type WindowSlice } from "@windrow/core/panes";
import { type EncodedGroup, type PartFormatName, partFormat } from "@windrow/formats/encoding";
import { windowSchema } from "./schemas.js";

/** The places of one row group. A line of JSON is 35 times a Parquet row. */
export const GROUP_SLOTS = { parquet: MAX_GROUP_SLOTS, json: 8192 };

/** Merges a slice of a window into a row group of its part. Undefined if it has no row. */
export function encodeWindow(slice: WindowSlice, format: PartFormatName): EncodedGroup | undefined {
  const { hasEveryPlace, ...rows } = mergePanes(slice);
  if (rows.length === 0) return undefined;
  const hasSensors = "sensors" in slice.places;
  const key = hasEveryPlace ? slice.places.key : undefined;
  const recurring = hasSensors ? { sensor: key } : { x: key, y: key };
  return partFormat(format).encode(windowSchema(hasSensors ? "sensor" : "point"), rows, recurring);
}
