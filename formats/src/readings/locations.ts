import { readFile } from "node:fs/promises";
import { promisify } from "node:util";
import { gunzip } from "node:zlib";
import { messageOf, WindrowError } from "@windrow/core/errors";
import { columnsNamed, columnsSuiting, countRoles } from "../inference/column-names.js";
import { findTables } from "../inference/find-table.js";
import { cellsIn, columnError, printable, type Sample } from "../inference/sample.js";
import { cellOf, isBlank, isComment, splitFields } from "../syntax/delimited.js";
import { cellsOf, splitObjects, startsLikeJson } from "../syntax/json.js";
import { detectEncoding, isGzip } from "../text/character-encoding.js";
import { Text } from "../text/lines.js";
import { decimalMarkOf, isMissingWord, parseNumber } from "../values/numbers.js";
import type { ReadingSettings } from "./reading-settings.js";

export type Location = readonly [sensor: string, position: readonly [x: number, y: number]];

const SAMPLE_LINES = 200;

/** Reads a table of sensors and positions, as JSON of `Location`s in memory that threads share. */
export async function packLocations(path: string, settings: ReadingSettings): Promise<Uint8Array> {
  const text = new Text(await readUtf8(path), false);
  const json = Buffer.from(JSON.stringify(locationsIn(tableIn(text, path, settings), settings)));
  const shared = new Uint8Array(new SharedArrayBuffer(json.length));
  shared.set(json);
  return shared;
}

async function readUtf8(path: string): Promise<Uint8Array> {
  try {
    const stored = await readFile(path);
    const bytes = isGzip(stored) ? await promisify(gunzip)(stored) : stored;
    const { encoding, markBytes } = detectEncoding(bytes);
    if (encoding === "utf-8") return bytes.subarray(markBytes);
    return Buffer.from(new TextDecoder(encoding).decode(bytes));
  } catch (cause) {
    throw new WindrowError(`Cannot read --locations ${path}: ${messageOf(cause)}.`, { cause });
  }
}

function tableIn(text: Text, origin: string, settings: ReadingSettings): Sample {
  const lines = [...text.lines(0, text.bytes.length)];
  const whole = text.raw(0, text.bytes.length);
  const objects = startsLikeJson(whole)
    ? splitObjects(whole)?.map((scalars) => cellsOf(whole, scalars))
    : undefined;
  if (objects) {
    const names = [...new Set(objects.flatMap((object) => [...object.keys()]))];
    const rows = objects.map((object) => names.map((name) => object.get(name) ?? ""));
    return { origin, names, naming: "header", rows };
  }
  const [table] = findTables(lines.slice(0, SAMPLE_LINES), (names) => countRoles(names, settings));
  if (!table)
    throw new WindrowError(`${origin} lists no sensors; give it lines like W01,8.55,47.37.`);
  const dataStart = (table.unitRows.at(-1) ?? table.header)?.next ?? 0;
  const rows = lines
    .filter(({ raw, start }) => start >= dataStart && !isBlank(raw) && !isComment(raw))
    .map(({ raw }) => splitFields(raw, table.separator)?.map(cellOf) ?? [cellOf(raw)]);
  const usualNames = table.width === 3 ? ["sensor", "x", "y"] : [];
  return {
    origin,
    names: table.names ?? usualNames,
    naming: table.names ? "header" : "none",
    rows,
  };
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
