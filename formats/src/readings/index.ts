export type { LineParser, ParsedReading, ReadingOptions } from "./options.js";
export { parseReadings } from "./parse-readings.js";
export type { ParsedReadings, ReadingsPayload } from "./payload.js";
export { type ReadingFormat, readingFormat } from "./reading-format.js";
