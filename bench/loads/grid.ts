import { existsSync } from "node:fs";
import { mkdir, mkdtemp, readdir, rename, stat } from "node:fs/promises";
import { join } from "node:path";
import { formatTime } from "@windrow/core/time";
import { countOf } from "@windrow/core/wording";
import { cacheFolder } from "@windrow/testdata/maven";
import type { Bench } from "../harness/case.js";
import { type Command, windrow } from "../harness/command.js";
import { runProcess } from "../harness/processes.js";

export const FIRST_SWEEP_MS = Date.parse("2017-05-08T22:20:00Z");
/** Windrow's default slide too, as `WINDOW_MS` is its default window. */
export const SWEEP_MS = 20_000;
export const WINDOW_MS = 120_000;

/** A square grid of sensors. */
export interface Grid {
  readonly side: number;
  readonly sweeps: number;
}

/** A folder with one CSV file for each sweep. */
export interface Load extends Grid {
  readonly folder: string;
}

/** A million places for 10 minutes, or as large a share of the places as was asked for. */
export function referenceGrid({ scale }: Bench): Grid {
  return { side: Math.max(2, Math.round(1000 * Math.sqrt(scale))), sweeps: 30 };
}

/** Made once and kept in the cache. */
export async function referenceLoad(bench: Bench): Promise<Load> {
  const grid = referenceGrid(bench);
  const folder = join(cacheFolder(), "loads", `${grid.side}x${grid.side}-${grid.sweeps}`);
  if (!existsSync(folder)) {
    await mkdir(join(cacheFolder(), "loads"), { recursive: true });
    await rename((await simulateLoad(bench, grid)).folder, folder);
  }
  return { ...grid, folder };
}

/** Kept until the case ends. */
export async function simulateLoad(bench: Bench, grid: Grid): Promise<Load> {
  const folder = await mkdtemp(join(bench.folder, "load-"));
  const size = ["--grid", `${grid.side}x${grid.side}`, "--sweeps", String(grid.sweeps)];
  const clock = ["--start", formatTime(FIRST_SWEEP_MS), "--every", `${SWEEP_MS}ms`];
  await runProcess(windrow("simulate", "--out", folder, ...size, ...clock));
  return { ...grid, folder };
}

/** The start of every window that holds a sweep. */
export function windowStartsMs({ sweeps }: Grid): number[] {
  const earlier = WINDOW_MS / SWEEP_MS - 1;
  return Array.from(
    { length: earlier + sweeps },
    (_, index) => FIRST_SWEEP_MS + (index - earlier) * SWEEP_MS,
  );
}

/** "30,000,000 readings of 1,000,000 places". */
export function describeGrid({ side, sweeps }: Grid): string {
  return `${countOf(side * side * sweeps, "reading")} of ${countOf(side * side, "place")}`;
}

export function streamOnce(source: string, lake: string, ...flags: string[]): Command {
  return windrow("stream", source, "--out", lake, "--once", ...flags);
}

/** The path of a lake made of the readings in `source`, kept until the case ends. */
export async function lakeOf(bench: Bench, source: string, ...flags: string[]): Promise<string> {
  const lake = await mkdtemp(join(bench.folder, "lake-"));
  await runProcess(streamOnce(source, lake, ...flags));
  return lake;
}

/** The paths of all files below `folder`, sorted. */
export async function filesIn(folder: string): Promise<string[]> {
  const entries = await readdir(folder, { recursive: true, withFileTypes: true });
  const files = entries.filter((entry) => entry.isFile());
  return files.map((file) => join(file.parentPath, file.name)).sort();
}

export async function bytesIn(folder: string): Promise<number> {
  const stats = await Promise.all((await filesIn(folder)).map((path) => stat(path)));
  return stats.reduce((total, { size }) => total + size, 0);
}
