// The same readings as a load's, written in other ways. Each function makes a folder that is
// kept until the case ends.
import { mkdtemp, readFile, writeFile } from "node:fs/promises";
import { join, parse } from "node:path";
import type { Bench } from "../harness/case.js";
import { filesIn, type Load } from "./grid.js";

const NEWLINE = 10;

export type Fields = [time: string, x: string, y: string, value: string];

export interface Layout {
  readonly header?: string;
  readonly extension?: string;
  /** A reading's line, without its newline. */
  line(fields: Fields): string;
}

export function withLayout(bench: Bench, load: Load, layout: Layout): Promise<string> {
  const { header, extension = ".csv", line } = layout;
  return rewriteFiles(bench, load, extension, (lines) => {
    const rewritten = lines.map((text) => line(text.split(",") as Fields));
    return header ? [header].concat(rewritten) : rewritten;
  });
}

/** Each file's lines come in an order of their own. */
export function shuffled(bench: Bench, load: Load): Promise<string> {
  const random = seededRandom();
  return rewriteFiles(bench, load, ".csv", (lines) => {
    for (let last = lines.length - 1; last > 0; last--) {
      const other = Math.floor(random() * (last + 1));
      [lines[last], lines[other]] = [lines[other]!, lines[last]!];
    }
    return lines;
  });
}

/** Values have 16 or 17 digits, and hardly any two are alike. */
export function withFullPrecision(bench: Bench, load: Load): Promise<string> {
  const random = seededRandom();
  return withLayout(bench, load, {
    line: ([time, x, y, value]) => `${time},${x},${y},${Number(value) + random() / 10}`,
  });
}

/** One file with all of the first sensor's readings, then all of the second's, and so on. */
export async function sortedBySensor(bench: Bench, load: Load): Promise<string> {
  const sweeps = await Promise.all((await filesIn(load.folder)).map((path) => readFile(path)));
  const folder = await mkdtemp(join(bench.folder, "sorted-"));
  await writeFile(join(folder, "by-sensor.csv"), interleaveLines(sweeps));
  return folder;
}

/** The first line of each file, then the second of each. All have equally many. */
function interleaveLines(files: readonly Buffer[]): Buffer {
  const all = Buffer.allocUnsafe(files.reduce((total, file) => total + file.length, 0));
  const positions = new Uint32Array(files.length);
  for (let filled = 0, turn = 0; filled < all.length; turn = (turn + 1) % files.length) {
    const file = files[turn]!;
    let position = positions[turn]!;
    do all[filled++] = file[position]!;
    while (file[position++] !== NEWLINE);
    positions[turn] = position;
  }
  return all;
}

async function rewriteFiles(
  bench: Bench,
  load: Load,
  extension: string,
  rewrite: (lines: string[]) => string[],
): Promise<string> {
  const folder = await mkdtemp(join(bench.folder, "rewritten-"));
  for (const path of await filesIn(load.folder)) {
    const lines = (await readFile(path, "latin1")).trimEnd().split("\n");
    await writeFile(join(folder, parse(path).name + extension), `${rewrite(lines).join("\n")}\n`);
  }
  return folder;
}

/** Lehmer's generator: the same numbers between 0 and 1 on every run. */
function seededRandom(): () => number {
  const modulus = 2 ** 31 - 1;
  let state = 1;
  return () => {
    state = (state * 48_271) % modulus;
    return state / modulus;
  };
}
