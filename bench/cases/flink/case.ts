import { fetchJars } from "@windrow/testdata/maven";
import type { Bench, Case } from "../../harness/case.js";
import { benchFile, type Command } from "../../harness/command.js";
import type { Output } from "../../harness/race.js";
import { describeGrid, referenceLoad } from "../../loads/grid.js";
import { printedJson } from "../../loads/job-output.js";
import { windowsGlob } from "../../loads/window-digest.js";
import { streaming } from "../../loads/windrow-contender.js";
import { JAVA_COLLECTOR, JAVA_HEAP, JAVA_LIMIT_SECONDS } from "../../peers/java.js";
import { query, quoted } from "../../peers/query.js";

const VERSION = "2.3.0";
const ARTIFACTS = [
  "clients",
  "table-api-java-bridge",
  "table-planner-loader",
  "table-runtime",
  "connector-files",
  "csv",
].map((name) => `org.apache.flink:flink-${name}:${VERSION}`);

function flink({ cores, folder }: Bench, jars: string, source: string): Command {
  const settings = {
    "execution.runtime-mode": "batch",
    "parallelism.default": String(cores),
    "pipeline.object-reuse": "true",
    "taskmanager.memory.managed.size": "4g",
    "taskmanager.memory.network.min": "512m",
    "taskmanager.memory.network.max": "512m",
    "rest.bind-address": "127.0.0.1",
    "jobmanager.bind-host": "127.0.0.1",
    "taskmanager.bind-host": "127.0.0.1",
  };
  const java = ["java", `-Xmx${JAVA_HEAP}`, JAVA_COLLECTOR, `-Djava.io.tmpdir=${folder}`];
  const program = ["-cp", `${jars}/*`, benchFile("cases/flink/FlinkWindows.java")];
  return { argv: [...java, ...program, source, ...Object.entries(settings).flat()] };
}

/** What the Flink job prints in place of its rows. */
async function lakeTotals({ out }: Output): Promise<unknown> {
  const [totals] = await query(`
    SELECT count(*)::DOUBLE AS rows, sum("count")::DOUBLE AS readings,
      sum(min) AS min, sum(max) AS max, sum(variability * x) AS variability
    FROM ${quoted(windowsGlob(out))}`);
  return totals;
}

export default {
  summary: "the reference load against Flink SQL (slow)",
  async run(bench) {
    const load = await referenceLoad(bench);
    const jars = await fetchJars("flink", ARTIFACTS);
    await bench.race({
      title: `${describeGrid(load)} to windows, against Flink`,
      contenders: [
        { ...streaming("Windrow", load.folder), answer: lakeTotals },
        {
          name: `Flink ${VERSION}, SQL \`HOP\`, rows only summed`,
          command: () => flink(bench, jars, load.folder),
          answer: printedJson,
          target: { atLeast: 150 },
          limitSeconds: JAVA_LIMIT_SECONDS,
        },
      ],
    });
  },
} satisfies Case;
