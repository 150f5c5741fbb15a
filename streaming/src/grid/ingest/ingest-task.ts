import { hasPositions, mapColumns, type RowsToBuffer, SharedSpace } from "@windrow/core/columns";
import { type PaneBatch, type PaneBatching, toPaneBatch } from "@windrow/core/panes";
import type { PlaceKind } from "@windrow/core/places";
import { transferring } from "@windrow/core/pool";
import { dayOf, type Periods } from "@windrow/core/time";
import {
  type ParsedReadings,
  parseReadings,
  type ReadingsPayload,
} from "@windrow/formats/readings";
import { encodeByDay, fillsRowGroups, type LogGroup } from "../log/encode-readings.js";

export interface IngestTask extends PaneBatching {
  readonly payload: ReadingsPayload;
  readonly stampMs: number | Float64Array;
  readonly places: PlaceKind;
  readonly buffer: SharedArrayBuffer;
}

export interface Ingested extends Omit<ParsedReadings, "readings"> {
  readonly readingCount: number;
  readonly batch: PaneBatch;
  /** The same readings for the log: a row group for each day, or rows for it to gather. */
  readonly logged: LogGroup[] | RowsToBuffer;
}

/** Parses a payload, and readies its readings both for the log and for the panes. */
export async function ingest(task: IngestTask): Promise<Ingested> {
  const { readings, ...rest } = await parseReadings(task.payload, task.stampMs);
  const space = new SharedSpace(task.buffer);
  const batch = toPaneBatch(readings, task, space);
  const ingested = { ...rest, batch, readingCount: readings.length };

  const { length, time, x, y, value, sensor } = readings;
  const names = sensor && { texts: sensor.packed ?? sensor.texts, codes: sensor.codes };
  const columns = { time, value, sensor: names, ...(hasPositions(readings) && { x, y }) };
  if (!fillsRowGroups(readings, countDays(batch.panes))) {
    return {
      ...ingested,
      logged: { length, columns: mapColumns(columns, (all) => space.copy(all)) },
    };
  }
  const groups = encodeByDay({ length, columns }, task.places);
  return transferring(
    { ...ingested, logged: groups },
    groups.map(({ encoded }) => encoded.bytes.buffer),
  );
}

function countDays({ latestMs }: Periods): number {
  let count = 0;
  for (let pane = 0, dayEndMs = -Infinity; pane < latestMs.length; pane++) {
    if (latestMs[pane]! < dayEndMs) continue;
    dayEndMs = dayOf(latestMs[pane]!).toMs;
    count++;
  }
  return Math.max(1, count);
}
