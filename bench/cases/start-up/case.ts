import type { Case } from "../../harness/case.js";
import { type Command, node, windrow } from "../../harness/command.js";
import { median } from "../../harness/figures.js";
import { runProcess } from "../../harness/processes.js";

/** Runs this short are cheap, and noisy enough to need many. */
const RUNS_FACTOR = 7;

async function medianMs(command: Command, runs: number): Promise<number> {
  const seconds: number[] = [];
  for (let run = 0; run < runs; run++) seconds.push((await runProcess(command)).seconds);
  return median(seconds) * 1000;
}

export default {
  summary: "`windrow --help`, beside Node doing nothing",
  async run(bench) {
    const runs = bench.runs * RUNS_FACTOR;
    bench.report("Start-up", [
      { name: "`node -e 0`", value: await medianMs(node("-e", "0"), runs), unit: "ms" },
      {
        name: "`windrow --help`",
        value: await medianMs(windrow("--help"), runs),
        unit: "ms",
        target: { atMost: 150 },
      },
    ]);
  },
} satisfies Case;
