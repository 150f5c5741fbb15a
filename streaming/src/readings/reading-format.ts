import type { Logger } from "@windrow/core/logger";
import type { PlaceKind } from "@windrow/sinks/lake/schemas";
import type { Format } from "../sources/format.js";
import { type LinesPayload, lineFormat } from "../text/line-format.js";
import type { ReadingOptions } from "./options.js";

export type ReadingsPayload = LinesPayload;

export interface ReadingFormat extends Format<ReadingsPayload> {
  readonly places: PlaceKind;
  readonly clock: "data" | "arrival" | "kafka";
}

export async function readingFormat(
  options: ReadingOptions,
  _logger: Logger,
): Promise<ReadingFormat> {
  const { time, sensor } = options;
  return {
    ...lineFormat,
    places: sensor === undefined ? "point" : "sensor",
    clock: time === "arrival" || time === "kafka" ? time : "data",
  };
}
