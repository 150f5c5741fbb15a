import { join } from "node:path";
import { runJob } from "@windrow/batch/run-job";
import { WindrowError } from "@windrow/core/errors";
import { type Logger, silentLogger } from "@windrow/core/logger";
import { openStore, type Store } from "@windrow/sinks/stores";
import { type StreamResult, stream } from "@windrow/streaming/stream";
import { heatmap } from "./heatmap/heatmap.js";
import { simulate } from "./simulate/simulate.js";

export interface Demo {
  readonly streamed: StreamResult;
  /** Of variability: count, max, mean, min and stddev. */
  readonly statistics: Readonly<Record<string, number>>;
  /** The paths of what it made. */
  readonly lake: string;
  readonly heatmap: string;
}

/** Marks a folder as the demo's own, which a later demo may empty. */
const MARKER = ".windrow-demo";
const MADE = { sensors: "sensors", lake: "lake", combined: "combined", picture: "heatmap.png" };

/** Simulates wind, streams it into a lake, runs the batch jobs and draws the heat map. */
export async function demo(options: { out?: string; logger?: Logger } = {}): Promise<Demo> {
  const { out = "windrow-demo", logger = silentLogger } = options;
  await prepareFolder(openStore(out));
  const [sensors, lake, picture] = [
    join(out, MADE.sensors),
    join(out, MADE.lake),
    join(out, MADE.picture),
  ];
  logger.info(`Simulating 10 minutes of wind on a 300x200 grid into ${sensors}`);
  await simulate({ out: sensors, grid: "300x200", sweeps: 30 });
  logger.info(`Streaming it into ${lake}`);
  const streamed = await stream(sensors, { out: lake, once: true });
  logger.info("Running the batch jobs stats and combine");
  const { pairs } = await runJob("stats", lake);
  await runJob("combine", lake, { output: join(out, MADE.combined) });
  await heatmap({ inputs: [lake], out: picture, title: "Wind variability", unit: "m/s" });
  return { streamed, statistics: Object.fromEntries(pairs), lake, heatmap: picture };
}

async function prepareFolder(folder: Store): Promise<void> {
  const names = new Set((await folder.list("")).map(({ name }) => name));
  const taken = Object.values(MADE).filter((name) => names.has(name));
  if (taken.length > 0 && !names.has(MARKER)) {
    throw new WindrowError(
      `${folder.location} already has ${taken[0]}, which the demo did not make; choose another --out.`,
    );
  }
  for (const name of taken) await folder.remove(name);
  await folder.write(MARKER, []);
}
