import { existsSync } from "node:fs";
import { mkdir, mkdtemp, rename } from "node:fs/promises";
import { join } from "node:path";
import { cacheFolder } from "@windrow/testdata/maven";
import type { Bench } from "../harness/case.js";
import { benchFile } from "../harness/command.js";
import { runProcess } from "../harness/processes.js";
import { fetchPythonPackage } from "../peers/python.js";

/** Loads shaped like real deployments. `shapes.py` makes them. */
export const SHAPES = {
  ragged: {
    what: "a million places, each at its own millisecond, in any order",
    place: ["x", "y"],
  },
  fleet: { what: "50,000 named sensors at 1 Hz", place: ["sensor"] },
  farm: { what: "100 turbines at 1 Hz for three days", place: ["sensor"] },
  mast: { what: "one anemometer at 1 Hz for a year", place: [] },
  archive: { what: "1,500 sensors, a file each", place: ["sensor"] },
} as const;

export type Shape = keyof typeof SHAPES;

/** Made once and kept in the cache. */
export async function shapedLoad(bench: Bench, shape: Shape): Promise<string> {
  const folder = join(cacheFolder(), "loads", `${shape}-${bench.scale}`);
  if (!existsSync(folder)) {
    await mkdir(join(cacheFolder(), "loads"), { recursive: true });
    await rename(await makeShape(bench, shape, 1), folder);
  }
  return folder;
}

/** Kept until the case ends. */
export async function makeShape(bench: Bench, shape: Shape, times: number): Promise<string> {
  const folder = await mkdtemp(join(bench.folder, "load-"));
  const { python } = await fetchPythonPackage("numpy");
  await runProcess(
    python(benchFile("loads/shapes.py"), shape, folder, String(times * bench.scale)),
  );
  return folder;
}

export function flagsOf(shape: Shape): string[] {
  return SHAPES[shape].place[0] === "sensor" ? ["--sensor", "sensor"] : [];
}
