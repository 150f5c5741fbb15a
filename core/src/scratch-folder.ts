import { createWriteStream, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { messageOf, WindrowError } from "./errors.js";

/** Runs `work` with a temporary folder, which is removed afterwards or when the process exits. */
export async function withScratchFolder<Result>(
  command: string,
  work: (folder: string) => Promise<Result>,
): Promise<Result> {
  let folder: string;
  try {
    folder = mkdtempSync(join(tmpdir(), `windrow-${command}-`));
  } catch (error) {
    throw explainScratchFailure(error);
  }
  const remove = () => rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  process.once("exit", remove);
  return work(folder).finally(() => {
    process.off("exit", remove);
    remove();
  });
}

/** Copies standard input to a file, so that it can be split and read again. Returns the path. */
export async function spoolStandardInput(folder: string, signal?: AbortSignal): Promise<string> {
  const path = join(folder, "standard-input");
  await pipeline(process.stdin, createWriteStream(path), { signal }).catch((error) => {
    throw explainScratchFailure(error);
  });
  return path;
}

export function explainScratchFailure(error: unknown): WindrowError {
  return new WindrowError(
    `Cannot write temporary files (${messageOf(error)}); set TMPDIR to a folder that has room.`,
  );
}
