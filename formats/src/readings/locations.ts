import { readFile } from "node:fs/promises";
import { messageOf, WindrowError } from "@windrow/core/errors";
import { fileInMemory } from "../files/input-file.js";
import { columnsNamed, columnsSuiting } from "../inference/column-names.js";
import { cellsIn, columnError, printable, type Sample } from "../inference/sample.js";
import { readCells } from "../tables/text-cells.js";
import { decimalMarkOf, isMissingWord, parseNumber } from "../values/numbers.js";
import type { ReadingSettings } from "./reading-settings.js";

export type Location = readonly [sensor: string, position: readonly [x: number, y: number]];

/** Reads a table of sensors and positions, as JSON of `Location`s in memory that threads share. */
export async function packLocations(path: string, settings: ReadingSettings): Promise<Uint8Array> {
  const bytes = await readFile(path).catch((cause) => {
    throw new WindrowError(`Cannot read --locations ${path}: ${messageOf(cause)}.`, { cause });
  });
  const table = await readCells(fileInMemory(path, bytes));
  if (table.rows.length === 0)
    throw new WindrowError(`${path} lists no sensors; give it lines like W01,8.55,47.37.`);
  const usualNames = table.names.length === 3 ? ["sensor", "x", "y"] : [];
  const named = table.naming === "none" ? { ...table, names: usualNames } : table;
  const json = Buffer.from(JSON.stringify(locationsIn(named, settings)));
  const shared = new Uint8Array(new SharedArrayBuffer(json.length));
  shared.set(json);
  return shared;
}

function locationsIn(table: Sample, settings: ReadingSettings): Location[] {
  const { sensor, x, y } = locationColumns(table, settings);
  const markOf = (index: number) => cellsIn(table, index).map(decimalMarkOf).find(Boolean);
  const [xMark, yMark] = [markOf(x), markOf(y)];
  const positions = new Map<string, readonly [number, number]>();
  for (const row of table.rows) {
    const [name = "", xText = "", yText = ""] = [row[sensor]?.normalize(), row[x], row[y]];
    if (row.length > Math.max(x, y) && (isMissingWord(xText) || isMissingWord(yText))) continue;
    const position = [parseNumber(xText, xMark), parseNumber(yText, yMark)] as const;
    const fault = !position.every(Number.isFinite)
      ? `is at "${printable(xText)}", "${printable(yText)}", which is not a position`
      : String(positions.get(name) ?? position) !== String(position) && "has two positions";
    if (fault)
      throw new WindrowError(`In ${table.origin}, "${printable(name)}" ${fault}; mend that line.`);
    positions.set(name, position);
  }
  return [...positions];
}

/** The flags' names if the table has them, or else the usual ones. The sensor may simply be first. */
function locationColumns(table: Sample, settings: ReadingSettings) {
  const find = (flag: string | undefined, role: "x" | "y" | "station") =>
    (flag === undefined ? undefined : columnsNamed(flag, table.names)[0]) ??
    columnsSuiting(role, table.names)[0];
  const [x, y] = [find(settings.x, "x"), find(settings.y, "y")];
  const sensor =
    find(settings.sensor?.replace(/.*\./, ""), "station") ??
    table.names.findIndex((name, index) => name !== "" && index !== x && index !== y);
  if (x !== undefined && y !== undefined && sensor >= 0) return { sensor, x, y };
  throw columnError(
    table,
    "no columns give a sensor and its position",
    "name them sensor, x and y, or lon and lat",
  );
}
