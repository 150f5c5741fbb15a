// The grid engine's job, written with the general operators alone.
import { aggregators, readReadings } from "@windrow/streaming";

const [source, out] = process.argv.slice(2) as [string, string];

await readReadings(source, { batch: "20s" })
  .map(({ x, y, value }) => [[x, y], value])
  .aggregateByKeyAndWindow(aggregators.extent, "2m", "20s")
  .map(([[x, y], { min, max, range, count }], { startMs, endMs }) => ({
    window_start: startMs,
    window_end: endMs,
    x,
    y,
    min,
    max,
    variability: range,
    count,
  }))
  .saveAsParquet(out, {
    columns: {
      window_start: "timestamp",
      window_end: "timestamp",
      x: "double",
      y: "double",
      min: "double",
      max: "double",
      variability: "double",
      count: "integer",
    },
  })
  .run({ once: true });
