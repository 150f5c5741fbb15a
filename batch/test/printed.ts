import { PassThrough } from "node:stream";
import { text } from "node:stream/consumers";
import { runJob } from "../src/index.js";

/** What a job prints. */
export async function printed(job, inputs, options = {}) {
  const output = new PassThrough();
  const lines = text(output);
  await runJob(job, inputs, { ...options, output });
  output.end();
  return lines;
}

export function jsonLines(records) {
  return records.map((record) => `${JSON.stringify(record)}\n`).join("");
}
