import type { ColumnBatch, TextColumn } from "@windrow/core/columns";
import { formatTime } from "@windrow/core/time";
import { readColumns } from "@windrow/sinks/parts";
import { type LakeWindow, revisionOf, selectionOf } from "../summary/lake-windows.js";
import type { WindowSelection } from "../summary/window-rows.js";
import type { HistoryRow, PlaceQuery } from "./protocol.js";

interface HistoryRequest {
  readonly windows: readonly LakeWindow[];
  readonly place: PlaceQuery;
}

const FIGURES = ["min", "max", "variability", "count"] as const;

/** The last answer. A page asks again for each new window, and only that one need be read. */
let remembered = new Map<string, HistoryRow[]>();

export async function readHistory({ windows, place }: HistoryRequest): Promise<HistoryRow[]> {
  const keyOf = (window: LakeWindow) => JSON.stringify([place, window.startMs, revisionOf(window)]);
  const unknown = windows.filter((window) => !remembered.has(keyOf(window)));
  const found = unknown.length === 0 ? undefined : await findPlace(selectionOf(unknown), place);
  remembered = new Map(
    windows.map((window) => [
      keyOf(window),
      remembered.get(keyOf(window)) ?? found!.get(window.startMs) ?? [],
    ]),
  );
  return [...remembered.values()].flat();
}

/** By the start of each window that has the place, its one row. */
async function findPlace({ parts, starts: range }: WindowSelection, place: PlaceQuery) {
  const columns = ["window_start", ...Object.keys(place), ...FIGURES];
  const found = new Map<number, HistoryRow[]>();
  for (const part of parts) {
    for await (const batch of readColumns(part, { columns, range })) {
      for (const row of rowsOf(batch, place)) {
        const cell = (name: string) => (batch.columns[name] as Float64Array)[row]!;
        const [min, max, variability, count] = FIGURES.map(cell) as [
          number,
          number,
          number,
          number,
        ];
        found.set(cell("window_start"), [
          { start: formatTime(cell("window_start")), min, max, variability, count },
        ]);
      }
    }
  }
  return found;
}

function* rowsOf({ length, columns }: ColumnBatch, place: PlaceQuery): Generator<number> {
  if ("sensor" in place) {
    const sensor = columns.sensor as TextColumn | undefined;
    for (let row = 0; sensor && row < length; row++)
      if (sensor.texts[sensor.codes[row]!] === place.sensor) yield row;
    return;
  }
  const { x, y } = columns as Record<string, Float64Array | undefined>;
  if (!x || !y) return;
  for (let row = x.indexOf(place.x); row >= 0; row = x.indexOf(place.x, row + 1))
    if (y[row] === place.y) yield row;
}
