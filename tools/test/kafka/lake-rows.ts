import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { addCounts, NO_COUNTS, readShards } from "@windrow/sinks/lake";
import { openStore } from "@windrow/sinks/stores";
import { compareWindowRows, naiveWindows } from "@windrow/testdata/oracle";

export const START_MS = Date.parse("2017-05-08T22:20:00Z");
export const SWEEP_MS = 20_000;
export const PATIENTLY = { timeout: 120_000, interval: 50 };

/** Sweeps `[from, to)` of a small grid. */
export function sweeps(from, to, side = 8) {
  const readings = [];
  for (let sweep = from; sweep < to; sweep++) {
    for (let cell = 0; cell < side * side; cell++) {
      const value = ((sweep * 37 + cell * 101) % 257) / 10;
      const time = START_MS + sweep * SWEEP_MS;
      readings.push({ time, x: cell % side, y: Math.floor(cell / side), value });
    }
  }
  return readings;
}

export const toLine = ({ time, x, y, value }) => `${time / 1000},${x},${y},${value}`;

export const keyedByPlace = (readings) =>
  readings.map((reading) => ({ key: `${reading.x},${reading.y}`, value: toLine(reading) }));

export const expectedRows = (readings) =>
  naiveWindows(readings, { windowMs: 120_000, slideMs: SWEEP_MS });

export function textsIn(folder) {
  const entries = readdirSync(folder, { recursive: true, withFileTypes: true });
  const files = entries.filter((entry) => entry.isFile());
  return files.map((file) => readFileSync(join(file.parentPath, file.name), "utf8"));
}

export function recordsIn(folder) {
  const lines = textsIn(folder).flatMap((text) => text.trimEnd().split("\n"));
  return lines.map((line) => JSON.parse(line));
}

/** Of a lake with `--format json`, in the oracle's form and order. */
export function windowRows(lake) {
  const rows = recordsIn(join(lake, "windows")).map((row) => ({
    ...row,
    window_start: Date.parse(row.window_start),
    window_end: Date.parse(row.window_end),
  }));
  return rows.sort(compareWindowRows);
}

export async function summariesOf(lake) {
  return (await readShards(openStore(lake))).map(({ summary }) => summary);
}

export async function committedCounts(lake) {
  return (await summariesOf(lake)).map(({ counts }) => counts).reduce(addCounts, NO_COUNTS);
}
