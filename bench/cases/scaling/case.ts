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
import { flagsOf, makeShape, type Shape, shapedLoad } from "../../loads/shapes.js";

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

async function raceLonger(bench: Bench, shape: Shape): Promise<void> {
  const [usual, long] = [await shapedLoad(bench, shape), await makeShape(bench, shape, 10)];
  const contender = (name: string, source: string, work: number): Contender => ({
    name,
    command: (out) => streamOnce(source, out, "--json", ...flagsOf(shape)),
    answer: async (output) => ({ readings: Number((await printedJson(output)).readings) / work }),
    work,
    limitSeconds: LIMIT_SECONDS,
  });
  const contenders = [contender(shape, usual, 1), contender("ten times as long", long, 10)];
  await bench.race({ title: `Ten times the ${shape}'s length`, per: "reading", contenders });
  await rm(long, { recursive: true });
}

export default {
  summary: "ten times the sweeps, the places and the length (needs 11 GB of disk)",
  async run(bench) {
    const load = await referenceLoad(bench);
    const { side, sweeps } = load;
    await raceWith(bench, "Ten times the sweeps", load, { side, sweeps: sweeps * 10 });
    const longerSide = Math.round(side * Math.sqrt(10));
    await raceWith(bench, "Ten times the places", load, { side: longerSide, sweeps });
    for (const shape of ["farm", "mast"] as const) await raceLonger(bench, shape);
  },
} satisfies Case;
