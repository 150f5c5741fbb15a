import { createHash } from "node:crypto";
import {
  cpSync,
  existsSync,
  readdirSync,
  readFileSync,
  statSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { basename, join } from "node:path";
import { compareWindowRows, naiveWindows } from "@windrow/testdata/oracle";
import { scratchFolder } from "@windrow/testdata/scratch";
import { sql } from "@windrow/tools";
import { expect, onTestFinished } from "vitest";
import { MODIFIED, WINDOWING, WRITTEN_IN } from "./lakes.js";

/** Copies a fixture to a scratch folder, which is the working directory until the test ends. */
export function enterCopyOf(fixture) {
  const [previous, folder] = [process.cwd(), scratchFolder()];
  cpSync(join(import.meta.dirname, "../fixtures/released", fixture), folder, { recursive: true });
  process.chdir(folder);
  onTestFinished(() => process.chdir(previous));
}

/** Like a lake that was restored elsewhere: its input files have new paths, inodes and times. */
export const enterMovedLake = (name) => enterCopyOf(`lakes/${name}`);

/** Like a lake that never moved: the stored paths and inodes become those of the copy. */
export function enterLakeInPlace(name) {
  enterMovedLake(name);
  for (const file of readdirSync("sensors")) utimesSync(join("sensors", file), MODIFIED, MODIFIED);
  const withInode = (stored, path) =>
    existsSync(path)
      ? `"location":"${path}","id":"${statSync(path, { bigint: true }).ino}"`
      : stored;
  editRecords((record) =>
    record
      .replaceAll(`${WRITTEN_IN}/lakes/${name}`, process.cwd())
      .replace(/"location":"([^"]+)","id":"\d+"/g, withInode),
  );
}

/** Changes the text of each commit record in `lake`, and gives it the checksum to match. */
export function editRecords(edit) {
  for (const path of filesIn("lake/_windrow").filter((path) => path.includes("commits"))) {
    const record = edit(JSON.stringify(JSON.parse(readFileSync(path, "utf8")).record));
    const sha256 = createHash("sha256").update(record).digest("hex");
    writeFileSync(path, `{"sha256":"${sha256}","record":${record}}\n`);
  }
}

export function filesIn(folder) {
  const entries = readdirSync(folder, { recursive: true, withFileTypes: true });
  const files = entries.filter((entry) => entry.isFile());
  return files.map(({ parentPath, name }) => join(parentPath, name)).sort();
}

export const linesOf = (path) => readFileSync(path, "utf8").trimEnd().split("\n");

/** For comparing lists that have no promised order. */
export const inAnyOrder = (items) =>
  items.toSorted((a, b) => (JSON.stringify(a) < JSON.stringify(b) ? -1 : 1));

export async function expectReadings(readings) {
  const rows = await sql("SELECT * REPLACE (epoch_ms(time) AS time) FROM readings", {
    lake: "lake",
  });
  const toTuple = ({ time, sensor, x, y, value }) => [time, sensor, x, y, value];
  expect(inAnyOrder(rows.map(toTuple))).toEqual(inAnyOrder(readings.map(toTuple)));
}

export async function windowRows(lake = "lake") {
  const times = "epoch_ms(window_start) AS window_start, epoch_ms(window_end) AS window_end";
  const rows = await sql(`SELECT * REPLACE (${times}) FROM windows`, { lake });
  return rows.sort(compareWindowRows);
}

export const windowsOf = (readings) => naiveWindows(readings, WINDOWING);

/** Checks every row of both tables. */
export async function expectRows(readings) {
  await expectReadings(readings);
  expect(await windowRows()).toEqual(windowsOf(readings));
}

/** Each with its file's name in place of the path. */
export function rejectedRows() {
  const lines = existsSync("lake/rejected") ? filesIn("lake/rejected").flatMap(linesOf) : [];
  const rows = lines.map((line) => JSON.parse(line));
  return inAnyOrder(rows.map((row) => ({ ...row, file: basename(row.file) })));
}
