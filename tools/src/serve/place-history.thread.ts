import type { ColumnBatch, TextColumn } from "@windrow/core/columns";
import { formatTime } from "@windrow/core/time";
import { readColumns } from "@windrow/sinks/parts";
import { type LakeWindow, revisionOf } from "../summary/lake-windows.js";
import type { HistoryRow, PlaceQuery } from "./protocol.js";

interface HistoryRequest {
  readonly windows: readonly LakeWindow[];
  readonly place: PlaceQuery;
}

const FIGURES = ["min", "max", "variability", "count"] as const;

/** The last answer. A page asks again for each new window, and only that one need be read. */
let remembered = new Map<string, HistoryRow[]>();

export async function readHistory({ windows, place }: HistoryRequest): Promise<HistoryRow[]> {
  const answer = new Map<string, HistoryRow[]>();
  for (const window of windows) {
    const key = JSON.stringify([place, window.startMs, revisionOf(window)]);
    answer.set(key, remembered.get(key) ?? (await findPlace(window, place)));
  }
  remembered = answer;
  return [...answer.values()].flat();
}

/** Its row, or none. */
async function findPlace(window: LakeWindow, place: PlaceQuery) {
  const columns = [...Object.keys(place), ...FIGURES];
  for (const part of window.parts) {
    for await (const batch of readColumns(part, { columns })) {
      const row = rowOf(batch, place);
      if (row < 0) continue;
      const [min, max, variability, count] = FIGURES.map(
        (name) => (batch.columns[name] as Float64Array)[row]!,
      ) as [number, number, number, number];
      return [{ start: formatTime(window.startMs), min, max, variability, count }];
    }
  }
  return [];
}

function rowOf({ columns }: ColumnBatch, place: PlaceQuery): number {
  if ("sensor" in place) {
    const sensor = columns.sensor as TextColumn | undefined;
    return sensor?.codes.findIndex((code) => sensor.texts[code] === place.sensor) ?? -1;
  }
  const { x, y } = columns as Record<string, Float64Array | undefined>;
  if (!x || !y) return -1;
  let row = x.indexOf(place.x);
  while (row >= 0 && y[row] !== place.y) row = x.indexOf(place.x, row + 1);
  return row;
}
