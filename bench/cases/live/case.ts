import { existsSync } from "node:fs";
import { mkdir, rename, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { countOf } from "@windrow/core/wording";
import { windowPath } from "@windrow/sinks/lake";
import { Simulator, type Sweep } from "@windrow/tools/simulator";
import type { Case } from "../../harness/case.js";
import { windrow } from "../../harness/command.js";
import { median } from "../../harness/figures.js";
import { type RunningProcess, startProcess } from "../../harness/processes.js";
import { cpuSecondsOf, peakMegabytesOf } from "../../harness/usage.js";
import { FIRST_SWEEP_MS, referenceGrid, SWEEP_MS, WINDOW_MS } from "../../loads/grid.js";

const FEW_SWEEPS = 30;
const MANY_SWEEPS = 300;
const POLL_MS = 2;
const PATIENCE_MS = 60_000;
/** V8 gives memory back some 8 s after a process falls quiet, which is work but not watching. */
const SETTLE_SECONDS = 12;
const IDLE_SECONDS = 10;

function sweepsOf(side: number): Iterable<Sweep> {
  const grid = { width: side, height: side };
  const clock = { startMs: FIRST_SWEEP_MS, everyMs: SWEEP_MS, sweeps: MANY_SWEEPS };
  const faults = { missing: 0, bad: 0, late: 0, lateByMs: 0 };
  return new Simulator({ grid, seed: 1, ...clock, ...faults }).sweeps();
}

/** The file appears whole, and the one from 30 sweeps before is removed. */
async function deliver({ timeMs, blocks }: Sweep, folder: string): Promise<void> {
  await rm(join(folder, `${timeMs - FEW_SWEEPS * SWEEP_MS}.csv`), { force: true });
  await writeFile(join(folder, ".arriving"), blocks);
  await rename(join(folder, ".arriving"), join(folder, `${timeMs}.csv`));
}

/** A part gets its name after its commit, so this is an upper bound on the time to commit. */
async function secondsUntil(path: string, stream: RunningProcess): Promise<number> {
  const startMs = performance.now();
  while (!existsSync(path)) {
    if (performance.now() - startMs > PATIENCE_MS) throw new Error(`${path} never appeared.`);
    await Promise.race([sleep(POLL_MS), stream.ended]);
  }
  return (performance.now() - startMs) / 1000;
}

async function follow(stream: RunningProcess, side: number, source: string, lake: string) {
  const latencies: number[] = [];
  const peaks: number[] = [];
  for (const sweep of sweepsOf(side)) {
    await deliver(sweep, source);
    const watermarkMs = sweep.timeMs - SWEEP_MS;
    if (watermarkMs > FIRST_SWEEP_MS) {
      const closed = windowPath(watermarkMs - WINDOW_MS, 0, "parquet");
      latencies.push(await secondsUntil(join(lake, closed), stream));
    }
    peaks.push(peakMegabytesOf(stream.pid));
  }
  // The first wait includes start-up and the two sweeps that closed nothing.
  return { latencies: latencies.slice(1), early: peaks[FEW_SWEEPS - 1]!, late: peaks.at(-1)! };
}

async function idlePercent({ pid }: RunningProcess): Promise<number> {
  await sleep(SETTLE_SECONDS * 1000);
  const before = cpuSecondsOf(pid);
  await sleep(IDLE_SECONDS * 1000);
  return ((cpuSecondsOf(pid) - before) / IDLE_SECONDS) * 100;
}

export default {
  summary: "a watched folder: time to commit, memory over 300 sweeps, and CPU when idle",
  async run(bench) {
    const { side } = referenceGrid(bench);
    const [source, lake] = [join(bench.folder, "sensors"), join(bench.folder, "lake")];
    await mkdir(source);
    const stream = startProcess(windrow("stream", source, "--out", lake));
    try {
      const { latencies, early, late } = await follow(stream, side, source, lake);
      const idle = await idlePercent(stream);
      const quick = { unit: "s", target: { atMost: 0.5 } };
      bench.report(`A watched folder with ${countOf(side * side, "place")} live`, [
        {
          name: "a file's arrival to its window's commit, median",
          value: median(latencies),
          ...quick,
        },
        { name: `the same, worst of ${latencies.length}`, value: Math.max(...latencies), ...quick },
        { name: `peak memory over ${FEW_SWEEPS} sweeps`, value: early, unit: "MB" },
        { name: `peak memory over ${MANY_SWEEPS} sweeps`, value: late, unit: "MB" },
        { name: "growth", value: (late / early - 1) * 100, unit: "%", target: { atMost: 10 } },
        { name: "share of a core when idle", value: idle, unit: "%", target: { atMost: 1 } },
      ]);
    } finally {
      await stream.stop();
    }
  },
} satisfies Case;
