import { readFile } from "node:fs/promises";
import { messageOf, WindrowError } from "@windrow/core/errors";
import { fileInMemory, type InputFile } from "../files/input-file.js";
import { columnsNamed, columnsSuiting, countRoles } from "../inference/column-names.js";
import { findTables } from "../inference/find-table.js";
import { objectsIn, sampleOfObjects } from "../inference/infer-syntax.js";
import { cellsIn, columnError, printable, type Sample } from "../inference/sample.js";
import { cellOf, isBlank, isComment, splitFields } from "../syntax/delimited.js";
import { startsLikeJson } from "../syntax/json.js";
import { TextLines } from "../text/lines.js";
import { readFileLines } from "../text/text-file.js";
import { decimalMarkOf, isMissingWord, parseNumber } from "../values/numbers.js";
import type { ReadingSettings } from "./reading-settings.js";

export type Location = readonly [sensor: string, position: readonly [x: number, y: number]];

const SAMPLE_LINES = 200;

/** Reads a table of sensors and positions, as JSON of `Location`s in memory that threads share. */
export async function packLocations(path: string, settings: ReadingSettings): Promise<Uint8Array> {
  const bytes = await readFile(path).catch((cause) => {
    throw new WindrowError(`Cannot read --locations ${path}: ${messageOf(cause)}.`, { cause });
  });
  const table = await readSample(fileInMemory(path, bytes), settings);
  const json = Buffer.from(JSON.stringify(locationsIn(table, settings)));
  const shared = new Uint8Array(new SharedArrayBuffer(json.length));
  shared.set(json);
  return shared;
}

async function readSample(file: InputFile, settings: ReadingSettings): Promise<Sample> {
  const origin = file.location;
  let whole = "";
  for await (const lines of readFileLines(file)) whole += `${lines.join("\n")}\n`;
  const text = new TextLines(Buffer.from(whole), false);
  const raw = text.raw(0, text.bytes.length);
  const objects = startsLikeJson(raw) ? objectsIn([raw]) : [];
  if (objects.length > 0) return { ...sampleOfObjects(objects), origin, naming: "header" };

  const lines = [...text.lines(0, raw.length)];
  const [table] = findTables(lines.slice(0, SAMPLE_LINES), (names) => countRoles(names, settings));
  if (!table)
    throw new WindrowError(`${origin} lists no sensors; give it lines like W01,8.55,47.37.`);
  const dataStart = (table.unitRows.at(-1) ?? table.header)?.next ?? 0;
  const rows = lines
    .filter(({ raw, start }) => start >= dataStart && !isBlank(raw) && !isComment(raw))
    .map(({ raw }) => splitFields(raw, table.separator)?.map(cellOf) ?? [cellOf(raw)]);
  const names = table.names ?? (table.width === 3 ? ["sensor", "x", "y"] : []);
  return { origin, names, naming: table.names ? "header" : "none", rows };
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
