import { rm } from "node:fs/promises";
import type { Bench, Case } from "../../harness/case.js";
import type { Contender } from "../../harness/race.js";
import {
  describeGrid,
  type Grid,
  type Load,
  referenceLoad,
  simulateLoad,
  streamOnce,
  windowStartsMs,
} from "../../loads/grid.js";
import { printedJson } from "../../loads/job-output.js";

const LIMIT_SECONDS = 180;

/** Checked by its counts: a checksum of 350 million rows would take longer than the run. */
function counted(load: Load): Contender {
  const places = load.side ** 2;
  const windows = windowStartsMs(load).length;
  return {
    name: describeGrid(load),
    command: (out) => streamOnce(load.folder, out, "--json"),
    answer: async (output) => {
      const { readings, windows, rows } = await printedJson(output);
      return { readings, windows, rows };
    },
    expected: { readings: places * load.sweeps, windows, rows: places * windows },
    work: places * load.sweeps,
  };
}

/** A large load is 7 GB, so it is removed before the next is made. */
async function raceWith(bench: Bench, title: string, reference: Load, grid: Grid): Promise<void> {
  const large = await simulateLoad(bench, grid);
  const contenders = [counted(reference), { ...counted(large), limitSeconds: LIMIT_SECONDS }];
  await bench.race({ title, per: "reading", contenders });
  await rm(large.folder, { recursive: true });
}

export default {
  summary: "ten times the sweeps, and ten times the places (needs 11 GB of disk)",
  async run(bench) {
    const load = await referenceLoad(bench);
    const { side, sweeps } = load;
    await raceWith(bench, "Ten times the sweeps", load, { side, sweeps: sweeps * 10 });
    const longerSide = Math.round(side * Math.sqrt(10));
    await raceWith(bench, "Ten times the places", load, { side: longerSide, sweeps });
  },
} satisfies Case;
