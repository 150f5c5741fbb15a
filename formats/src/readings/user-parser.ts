import { messageOf, WindrowError } from "@windrow/core/errors";
import type { Cell, ColumnRef, Layout } from "../records/layout.js";
import type { ParsedReading } from "./options.js";
import type { Fault, ReadingParser } from "./reading-parser.js";
import type { ReadingSettings } from "./reading-settings.js";

/** A parser's readings are records whose columns have their usual names, unless flags give others. */
export function parserLayout(settings: ReadingSettings): Layout {
  const named = (names: readonly string[]): ColumnRef[] =>
    names.map((name) => ({ name, index: 0 }));
  const columns = {
    time: settings.clock === "data" ? named((settings.time ?? "time").split(",")) : [],
    position: named([settings.x ?? "x", settings.y ?? "y"]),
    sensor: settings.sensor === undefined ? undefined : named([settings.sensor])[0],
    value: named((settings.value ?? "value").split(",")),
    where: named(settings.where.map(({ column }) => column)),
  };
  return { syntax: "parser", columns, time: {} };
}

/** Adds a row for each reading that the user's function makes of a line, and stops at a bad one. */
export function readWithParser(
  text: string,
  line: number,
  reader: ReadingParser,
): Fault | undefined {
  let readings: unknown[];
  try {
    const result = reader.context.parser!(text) ?? [];
    readings = Symbol.iterator in Object(result) ? [...(result as Iterable<unknown>)] : [result];
  } catch (error) {
    return `the parser threw "${messageOf(error)}"`;
  }
  for (const reading of readings) {
    if (reading === null || reading === undefined) continue;
    const cells = cellsOf(reading, reader);
    const fault = reader.read(({ name }) => toCell(cells[name]), line);
    if (fault) return fault;
  }
  return undefined;
}

function cellsOf(reading: unknown, { layout, context }: ReadingParser): Record<string, unknown> {
  const misuse = (what: string) => new WindrowError(`--parser ${context.settings.parser} ${what}.`);
  const { position, sensor, value } = layout.columns;
  if (reading instanceof Promise) throw misuse("returns a promise; make it a plain function");
  if (typeof reading !== "object" || !(value[0]!.name in reading!)) {
    throw misuse(
      `returns something with no "${value[0]!.name}"; return objects like { time, x, y, value }`,
    );
  }
  if (sensor || position.some(({ name }) => name in reading!))
    return reading as Record<string, unknown>;
  if ((reading as ParsedReading).sensor === undefined) return { ...reading, x: 0, y: 0 };
  throw misuse("returns sensors with no coordinates; add --sensor sensor to keep them apart");
}

function toCell(value: unknown): Cell {
  if (value === undefined || typeof value === "number") return value;
  return value instanceof Date ? (value.toJSON() ?? "Invalid Date") : String(value).trim();
}
