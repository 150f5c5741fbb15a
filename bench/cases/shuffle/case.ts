import { mkdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { formatCount } from "@windrow/core/wording";
import type { Case } from "../../harness/case.js";
import { benchFile, windrow } from "../../harness/command.js";
import { printedPairs } from "../../loads/job-output.js";

const FILES = 10;
const LOADS = [
  { title: "distinct keys", pairs: 50_000_000, hasOneKey: false },
  { title: "values of one key", pairs: 100_000_000, hasOneKey: true },
];

export default {
  summary: "the shuffle's memory, with 50 million keys and with 100 million values of one key",
  async run(bench) {
    const input = join(bench.folder, "input");
    await mkdir(input);
    for (let file = 0; file < FILES; file++) await writeFile(join(input, `${file}`), `${file}\n`);
    const job = benchFile("cases/shuffle/flood.js");

    for (const { title, pairs, hasOneKey } of LOADS) {
      const pairsPerFile = Math.ceil((pairs * bench.scale) / FILES);
      const values = FILES * pairsPerFile;
      const flags = ["--pairs", `${pairsPerFile}`, ...(hasOneKey ? ["--one-key"] : [])];
      await bench.race({
        title: `Shuffling ${formatCount(values)} ${title}`,
        contenders: [
          {
            name: "Windrow",
            command: () => windrow("batch", job, input, ...flags),
            answer: printedPairs,
            expected: { keys: hasOneKey ? 1 : values, values },
            memoryLimitMegabytes: 1000,
            limitSeconds: 900,
          },
        ],
      });
    }
  },
} satisfies Case;
