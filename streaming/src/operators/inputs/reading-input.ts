import { mapColumns, type ReadingBatch } from "@windrow/core/columns";
import {
  parseReadings,
  type ReadingOptions,
  type ReadingsPayload,
  readingFormat,
} from "@windrow/formats/readings";
import { describeSource, type SourceOptions } from "../../sources/open-source.js";
import type { Records } from "../../sources/source.js";
import { SLICE_ITEMS } from "../operator.js";
import type { Input } from "./input.js";

export interface Reading {
  /** Epoch milliseconds. */
  readonly time: number;
  /** NaN for a named sensor whose position is unknown. */
  readonly x: number;
  readonly y: number;
  readonly value: number;
  /** Only with the option `sensor`. */
  readonly sensor?: string;
}

export function readingInput(
  location: string,
  options: SourceOptions & ReadingOptions,
): Input<Reading> {
  const openSource = describeSource(location, options);
  return {
    name: location,
    async open(context) {
      const format = await readingFormat(options, context.logger);
      const shownWarnings = new Set<string>();
      async function* decode({ payload, stampMs, originOf }: Records<ReadingsPayload>) {
        const { readings, rejected, warnings } = await parseReadings(payload, stampMs);
        // The parser reuses its arrays, and another run may call it while this one waits.
        const kept = mapColumns(readings, (values) => values.slice());
        for (const { line, text, reason } of rejected) context.reject(text, reason, originOf(line));
        for (const warning of warnings) {
          if (!shownWarnings.has(warning)) context.logger.warn(warning);
          shownWarnings.add(warning);
        }
        for (let row = 0; row < kept.length; row += SLICE_ITEMS) {
          yield toObjects(kept, row, Math.min(row + SLICE_ITEMS, kept.length));
        }
      }
      return { source: await openSource({ ...context, format }), decode };
    },
  };
}

function toObjects(batch: ReadingBatch, firstRow: number, endRow: number): Reading[] {
  const { time, x, y, value, sensor } = batch;
  const readings: Reading[] = [];
  for (let row = firstRow; row < endRow; row++) {
    const reading = { time: time[row]!, x: x[row]!, y: y[row]!, value: value[row]! };
    readings.push(sensor ? { ...reading, sensor: sensor.texts[sensor.codes[row]!] } : reading);
  }
  return readings;
}
