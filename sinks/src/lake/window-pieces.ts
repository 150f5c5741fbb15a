import { MAX_GROUP_SLOTS, mergeSlice, type SliceSize, type WindowSlice } from "@windrow/core/panes";
import type { TimeRange } from "@windrow/core/time";
import { type EncodedGroup, type PartFormatName, partFormat } from "@windrow/formats/encoding";
import { windowSchema } from "./schemas.js";

/** An encoded row group of the windows table: some of one window, or several whole ones of one day. */
export interface WindowPiece {
  /** The starts of its windows: `fromMs`, then every slide before `toMs`. */
  readonly starts: readonly TimeRange[];
  readonly group: EncodedGroup;
}

export interface PieceEncoding {
  readonly format: PartFormatName;
  /** Whether windows may share a piece. */
  readonly isPacked: boolean;
}

/** The rows of one row group. A line of JSON is 35 times a Parquet row. */
export const GROUP_ROWS = { parquet: MAX_GROUP_SLOTS, json: 8192 };

/** A piece takes long to encode however few its rows, and no task should hold a thread for long. */
const MAX_SLICE_PIECES = 128;

/** Merges a slice of panes into windows, and encodes them. */
export function encodeSlice(
  slice: WindowSlice,
  { format, isPacked }: PieceEncoding,
): WindowPiece[] {
  const hasSensors = "sensors" in slice.places;
  const schema = windowSchema(hasSensors ? "sensor" : "point");
  return Array.from(
    mergeSlice(slice, isPacked ? GROUP_ROWS[format] : 0),
    ({ starts, placesKey: key, ...rows }) => {
      const recurring = hasSensors ? { sensor: key } : { x: key, y: key };
      return { starts, group: partFormat(format).encode(schema, rows, recurring) };
    },
  );
}

export function sliceSizeOf({ format, isPacked }: PieceEncoding): SliceSize {
  return { rows: GROUP_ROWS[format], windows: isPacked ? Infinity : MAX_SLICE_PIECES };
}
