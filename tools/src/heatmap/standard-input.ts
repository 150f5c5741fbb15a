import { createWriteStream } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { WindrowError } from "@windrow/core/errors";

/** Runs `work` with a temporary file in place of `-`, since a picture may need several passes. */
export async function withStandardInput<Result>(
  inputs: readonly string[],
  work: (inputs: readonly string[]) => Promise<Result>,
): Promise<Result> {
  if (!inputs.includes("-")) return work(inputs);
  const folder = await mkdtemp(join(tmpdir(), "windrow-heatmap-"));
  const path = join(folder, "standard-input");
  try {
    await pipeline(process.stdin, createWriteStream(path));
    return await work(inputs.map((input) => (input === "-" ? path : input)));
  } catch (error) {
    if (error instanceof WindrowError) {
      error.message = error.message.replace(path, "standard input");
    }
    throw error;
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
