import type { PlaceKind } from "@windrow/core/places";
import type { TimeRange } from "@windrow/core/time";
import type { EncodedGroup, Schema } from "@windrow/formats/encoding";

const PLACE_FIELDS: Readonly<Record<PlaceKind, Schema>> = {
  point: [
    { name: "x", type: "double" },
    { name: "y", type: "double" },
  ],
  sensor: [
    { name: "sensor", type: "text" },
    { name: "x", type: "double", optional: true },
    { name: "y", type: "double", optional: true },
  ],
};

export function readingSchema(places: PlaceKind): Schema {
  return [
    { name: "time", type: "timestamp", asDeltas: true },
    ...PLACE_FIELDS[places],
    { name: "value", type: "double" },
  ];
}

/** A named sensor's `x` and `y` are the middle of the range of its positions in the window. */
export function windowSchema(places: PlaceKind): Schema {
  return [
    { name: "window_start", type: "timestamp" },
    { name: "window_end", type: "timestamp" },
    ...PLACE_FIELDS[places],
    { name: "min", type: "double" },
    { name: "max", type: "double" },
    { name: "variability", type: "double" },
    { name: "count", type: "integer" },
  ];
}

/** The times of a Parquet row group of either table, whose first column they are. */
export function timesOfGroup({ metadata }: EncodedGroup): TimeRange {
  const [fromMs, lastMs] = metadata![0]!.bounds as [number, number];
  return { fromMs, toMs: lastMs + 1 };
}
