// Temporary files are read and written synchronously, because a job's generators cannot wait.
// None is held open, so neither a merge of many nor a thread that dies uses up descriptors.

import { appendFileSync, closeSync, openSync, readSync } from "node:fs";
import { WindrowError } from "@windrow/core/errors";
import { explainScratchFailure } from "@windrow/core/scratch-folder";

/** A new local file that is only appended to. */
export class ScratchFile {
  sizeBytes = 0;

  constructor(readonly path: string) {}

  append(bytes: Uint8Array): void {
    try {
      appendFileSync(this.path, bytes);
    } catch (error) {
      throw explainScratchFailure(error);
    }
    this.sizeBytes += bytes.length;
  }
}

export function readScratchFile(path: string, startByte: number, into: Uint8Array): void {
  const descriptor = openSync(path, "r");
  try {
    if (readSync(descriptor, into, 0, into.length, startByte) < into.length) {
      throw new WindrowError(`The temporary file ${path} was cut short; run the job again.`);
    }
  } finally {
    closeSync(descriptor);
  }
}
