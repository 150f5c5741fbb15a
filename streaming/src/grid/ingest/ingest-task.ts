import {
  countingTo,
  gather,
  isConstant,
  mapColumns,
  type ReadingBatch,
} from "@windrow/core/columns";
import type { PlaceKind } from "@windrow/core/places";
import { transferring } from "@windrow/core/pool";
import { DAY_MS, floorTo } from "@windrow/core/time";
import { partFormat } from "@windrow/formats/encoding";
import {
  type ParsedReadings,
  parseReadings,
  type ReadingsPayload,
} from "@windrow/formats/readings";
import { readingSchema } from "@windrow/sinks/lake";
import type { LogGroup } from "../log/readings-log.js";
import { groupByPeriod } from "./group-by-period.js";
import { type PaneBatch, toPaneBatch } from "./pane-batch.js";

export interface IngestTask {
  readonly payload: ReadingsPayload;
  readonly stampMs: number | Float64Array;
  readonly places: PlaceKind;
  readonly paneMs: number;
  readonly buffer: SharedArrayBuffer;
}

export interface Ingested extends Omit<ParsedReadings, "readings"> {
  readonly batch: PaneBatch;
  /** The same readings, encoded for the log: a row group for each day. */
  readonly groups: readonly LogGroup[];
}

/** Parses a payload, and readies its readings both for the log and for the panes. */
export async function ingest(task: IngestTask): Promise<Ingested> {
  const { readings, ...rest } = await parseReadings(task.payload, task.stampMs);
  const batch = toPaneBatch(readings, task.paneMs, task.buffer);
  const groups = encodeByDay(readings, batch, task.places);
  const buffers = groups.map(({ encoded }) => encoded.bytes.buffer);
  return transferring({ ...rest, batch, groups }, buffers);
}

function encodeByDay(
  readings: ReadingBatch,
  { periods }: PaneBatch,
  places: PlaceKind,
): LogGroup[] {
  if (readings.length === 0) return [];
  const fromMs = periods.reduce((min, period) => Math.min(min, period.earliestMs), Infinity);
  const latestMs = periods.reduce((max, period) => Math.max(max, period.latestMs), -Infinity);
  if (floorTo(fromMs, DAY_MS) === floorTo(latestMs, DAY_MS)) {
    return [{ times: { fromMs, toMs: latestMs + 1 }, encoded: encode(readings, places) }];
  }
  const days = groupByPeriod(readings.time, DAY_MS);
  const order = days.order ?? countingTo(readings.length);
  let endRow = 0;
  return days.periods.map((day) => {
    endRow += day.count;
    const rows = order.subarray(endRow - day.count, endRow);
    const picked = mapColumns(readings, (values) => gather(values, rows));
    const encoded = encode({ ...picked, length: day.count }, places);
    return { times: { fromMs: day.earliestMs, toMs: day.latestMs + 1 }, encoded };
  });
}

function encode({ length, time, x, y, value, sensor }: ReadingBatch, places: PlaceKind) {
  const compact = (column: Float64Array) => (isConstant(column) ? column[0]! : column);
  const names = sensor && { texts: sensor.packed ?? sensor.texts, codes: sensor.codes };
  const columns = { time: compact(time), x: compact(x), y: compact(y), value, sensor: names };
  return partFormat("parquet").encode(readingSchema(places), { length, columns });
}
