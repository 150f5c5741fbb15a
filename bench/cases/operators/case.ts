import type { Case } from "../../harness/case.js";
import { benchFile, node } from "../../harness/command.js";
import type { Contender } from "../../harness/race.js";
import { referenceLoad } from "../../loads/grid.js";
import { printedJson } from "../../loads/job-output.js";
import { streaming } from "../../loads/windrow-contender.js";
import { operatorsContender } from "./wind.js";

const POSTS_PER_SECOND = 5000;
const TAG_COUNT = 50_000;

export default {
  summary: "the wind job on the general operators, and a long window against a short one",
  async run(bench) {
    const load = await referenceLoad(bench);
    await bench.race({
      title: "The reference load, by the grid engine and by the general operators",
      contenders: [
        streaming("Grid engine", load.folder),
        { ...operatorsContender(load), limitSeconds: 300 },
      ],
    });

    const sizes = [POSTS_PER_SECOND, TAG_COUNT].map((size) => Math.ceil(size * bench.scale));
    const hashtags = (window: string): Contender => ({
      name: `A window of ${window}`,
      command: () =>
        node(benchFile("dist/cases/operators/hashtag-job.js"), window, ...sizes.map(String)),
      answer: printedJson,
    });
    await bench.race({
      title: `The top 10 of ${sizes[1]} hashtags every second, at ${sizes[0]} posts a second`,
      contenders: [hashtags("10s"), { ...hashtags("5m"), target: { atMost: 1.5 } }],
    });
  },
} satisfies Case;
