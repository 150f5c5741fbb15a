import { existsSync } from "node:fs";
import { mkdir, mkdtemp, readdir, rename, stat } from "node:fs/promises";
import { join } from "node:path";
import { cacheFolder } from "@windrow/testdata/maven";
import type { Bench } from "../harness/case.js";
import { type Command, windrow } from "../harness/command.js";
import { runProcess } from "../harness/processes.js";

/** A square grid of sensors, swept every 20 seconds. */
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
  await runProcess(windrow("simulate", "--out", folder, ...size));
  return { ...grid, folder };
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
