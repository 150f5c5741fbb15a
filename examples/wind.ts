// The whole pipeline as a program: stream readings into a lake, run a batch job, draw a heat map.
//   windrow run examples/wind.ts SOURCE FOLDER
import { join } from "node:path";
import { heatmap } from "windrow";
import { runJob } from "windrow/batch";
import { stream } from "windrow/streaming";

const [source = "sensors", folder = "wind"] = process.argv.slice(2);
const lake = join(folder, "lake");
const picture = join(folder, "heatmap.png");

const { readings, windows } = await stream(source, { out: lake, once: true });
console.log(`${readings} readings in ${windows} windows`);

const { pairs } = await runJob("stats", lake);
for (const [statistic, value] of pairs) console.log(statistic, value);

await heatmap({ inputs: [lake], out: picture, title: "Wind variability", unit: "m/s" });
console.log(`The heat map is ${picture}`);
