import { join } from "node:path";
import { benchFile, node } from "../../harness/command.js";
import type { Contender } from "../../harness/race.js";
import type { Load } from "../../loads/grid.js";
import { windowDigest } from "../../loads/window-digest.js";

export function operatorsContender(load: Load): Contender {
  return {
    name: "Windrow, general operators",
    command: (out) => node(benchFile("dist/cases/operators/wind-job.js"), load.folder, out),
    answer: ({ out }) => windowDigest(join(out, "*.parquet")),
  };
}
