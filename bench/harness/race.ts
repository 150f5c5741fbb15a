import { mkdir, open, rm } from "node:fs/promises";
import { join } from "node:path";
import { messageOf } from "@windrow/core/errors";
import { differenceOf } from "./agreement.js";
import type { Command } from "./command.js";
import { type Figure, formatAmount, median, type Target } from "./figures.js";
import { type Measurement, runProcess } from "./processes.js";

export interface Race {
  readonly title: string;
  /** The first is the baseline, with whose time and answer the others' are compared. */
  readonly contenders: readonly Contender[];
  /** What `Contender.work` counts, such as "byte". Ratios are then of the time for each. */
  readonly per?: string;
}

export interface Contender {
  /** With its version, for a peer. */
  readonly name: string;
  /** `out` is a path that does not exist yet, and is removed after the run. */
  command(out: string): Command;
  /** Reads the first run's result into something small: see `differenceOf`. */
  answer?(output: Output): unknown;
  /** The right answer, where that is not the baseline's. */
  readonly expected?: unknown;
  /** For its time divided by the baseline's. */
  readonly target?: Target;
  readonly memoryLimitMegabytes?: number;
  readonly work?: number;
  /** Marks a slow contender: it runs only once, and is stopped after this long. */
  readonly limitSeconds?: number;
}

export interface Output {
  readonly out: string;
  /** The path of a file that holds its standard output. */
  readonly stdoutFile: string;
}

export interface Standing {
  readonly contender: Contender;
  readonly runs: Measurement[];
  answer?: unknown;
  /** Why it did not finish, or how its answer is wrong. */
  fault?: string;
}

/** Contenders take turns, so that a machine that speeds up or slows down treats all alike. */
export async function runRace(race: Race, runs: number, folder: string): Promise<Standing[]> {
  const standings = race.contenders.map((contender): Standing => ({ contender, runs: [] }));
  for (let round = 0; round < runs; round++) {
    for (const standing of standings) {
      if (round > 0 && (standing.fault || standing.contender.limitSeconds)) continue;
      await takeTurn(standing, join(folder, "turn"));
    }
  }
  for (const standing of standings) {
    const expected = standing.contender.expected ?? standings[0]!.answer;
    if (standing.answer === undefined) continue;
    standing.fault ??= differenceOf(standing.answer, expected);
  }
  return standings;
}

/** Not a number for a contender that never finished. */
export function medianOf({ runs }: Standing, figure: "seconds" | "cpuSeconds" | "peakMegabytes") {
  return median(runs.map((run) => run[figure]));
}

/** For a ratio that is not to the baseline. */
export function timeRatio(
  name: string,
  standing: Standing,
  base: Standing,
  target: Target,
): Figure {
  return {
    name,
    value: medianOf(standing, "seconds") / medianOf(base, "seconds"),
    unit: "×",
    target,
  };
}

async function takeTurn(standing: Standing, folder: string): Promise<void> {
  const { contender, runs } = standing;
  const output = { out: join(folder, "out"), stdoutFile: join(folder, "stdout") };
  await mkdir(folder);
  try {
    const run = await measure(contender, output);
    console.error(`  ${contender.name}: ${formatAmount(run.seconds, "s")}`);
    runs.push(run);
    if (runs.length === 1 && !run.timedOut) standing.answer = await contender.answer?.(output);
  } catch (error) {
    standing.fault = messageOf(error);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

async function measure(contender: Contender, { out, stdoutFile }: Output): Promise<Measurement> {
  const stdout = await open(stdoutFile, "w");
  try {
    const { limitSeconds } = contender;
    return await runProcess(contender.command(out), { stdout: stdout.fd, limitSeconds });
  } finally {
    await stdout.close();
  }
}
