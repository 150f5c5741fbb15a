import { join } from "node:path";
import { findParts, readRecords } from "@windrow/sinks/parts";
import { stream } from "@windrow/streaming/stream";
import { compareWindowRows } from "@windrow/testdata/oracle";
import { writeFiles } from "@windrow/testdata/scratch";

/** Adds a file of readings to `folder/in`, and streams that into `folder/lake`. */
export async function streamReadings(folder, name, readings, options = {}) {
  const lines = readings.map((it) => `${JSON.stringify({ ...it, time: new Date(it.time) })}\n`);
  writeFiles(folder, { [`in/${name}.json`]: lines.join("") });
  const out = join(folder, "lake");
  await stream(join(folder, "in"), { out, once: true, workers: 1, ...options });
  return out;
}

/** In the oracle's form and order. */
export async function windowRows(lake) {
  const rows = [];
  for (const part of await findParts([lake])) {
    for await (const row of readRecords(part)) rows.push({ x: null, y: null, ...row });
  }
  return rows.sort(compareWindowRows);
}
