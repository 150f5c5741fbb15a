import type { Case } from "../../harness/case.js";
import { benchFile } from "../../harness/command.js";
import { type Contender, timeRatio } from "../../harness/race.js";
import { describeGrid, referenceLoad } from "../../loads/grid.js";
import { folderDigest } from "../../loads/window-digest.js";
import { streaming } from "../../loads/windrow-contender.js";
import { JAVA_LIMIT_SECONDS } from "../../peers/java.js";
import { fetchSpark } from "../../peers/spark.js";
import { operatorsContender } from "../operators/wind.js";

export default {
  summary: "the reference load against Spark, in batch and in Structured Streaming (slow)",
  async run(bench) {
    const load = await referenceLoad(bench);
    const spark = await fetchSpark(bench);
    const script = benchFile("cases/spark/spark_windows.py");
    const inMode = (mode: string, name: string, atLeast: number): Contender => ({
      name: `${spark.name}, ${name}`,
      command: (out) => spark.submit(script, mode, load.folder, out),
      answer: folderDigest,
      target: { atLeast },
      limitSeconds: JAVA_LIMIT_SECONDS,
    });
    const [, , structured, operators] = await bench.race({
      title: `${describeGrid(load)} to Parquet windows, against Spark`,
      contenders: [
        streaming("Windrow", load.folder),
        inMode("batch", "one batch query", 75),
        inMode("streaming", "Structured Streaming", 150),
        { ...operatorsContender(load), limitSeconds: JAVA_LIMIT_SECONDS },
      ],
    });
    bench.report("The same job with each one's general streaming operators", [
      timeRatio("Spark's time ÷ Windrow's", structured!, operators!, { atLeast: 3 }),
    ]);
  },
} satisfies Case;
