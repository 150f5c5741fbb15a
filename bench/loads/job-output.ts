// Reads what batch jobs and their peers print into answers that can be compared.
import { readFile } from "node:fs/promises";
import type { Output } from "../harness/race.js";

export async function printedJson({ stdoutFile }: Output): Promise<Record<string, unknown>> {
  return JSON.parse(await readFile(stdoutFile, "utf8"));
}

/** Lines of a JSON key, a tab and a JSON value, as an object. */
export async function printedPairs({ stdoutFile }: Output): Promise<Record<string, unknown>> {
  const pairs = (await linesOf(stdoutFile)).map((line) => line.split("\t"));
  return Object.fromEntries(pairs.map((pair) => pair.map((json) => JSON.parse(json))));
}

/** Each place's number, from lines of `[x, y]`, a tab and the number, or of `x,y,number`. */
export async function placeValuesIn(path: string): Promise<Record<string, number>> {
  const values: Record<string, number> = {};
  for (const line of await linesOf(path)) {
    const [x, y, value] = line.match(/[-+.\de]+/g)!.map(Number);
    values[`${x},${y}`] = value!;
  }
  return values;
}

export function printedPlaceValues({ stdoutFile }: Output): Promise<Record<string, number>> {
  return placeValuesIn(stdoutFile);
}

async function linesOf(path: string): Promise<string[]> {
  return (await readFile(path, "utf8")).trimEnd().split("\n");
}
