import type { BufferPool } from "@windrow/core/buffer-pool";
import { WindrowError } from "@windrow/core/errors";
import type { Logger } from "@windrow/core/logger";
import type { Store } from "@windrow/sinks/stores/store";
import type { FoundFile } from "@windrow/sinks/stores/walk";
import type { Format } from "../format.js";
import type { Chunk, Records } from "../source.js";
import type { FilePosition } from "./position.js";

/** One file to be read on from its position. */
export interface FileReading<Payload> {
  readonly store: Store;
  readonly file: FoundFile;
  readonly position: FilePosition;
  /** Its writer is taken to have finished, so what is unfinished will stay so. */
  readonly isSettled: boolean;
  readonly format: Format<Payload>;
  readonly buffers: BufferPool;
  readonly logger: Logger;
}

/** One step through a file, which the source turns into a chunk. */
export interface Step<Payload> {
  readonly position: FilePosition;
  readonly records?: Omit<Records<Payload>, "input" | "stampMs">;
  readonly rejected?: Chunk<Payload>["rejected"];
  readonly refusal?: Refusal;
}

/** The format can make nothing of a file, or of the rest of it. Other files are not affected. */
export class Refusal extends WindrowError {}
