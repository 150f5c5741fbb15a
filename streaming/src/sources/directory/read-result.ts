import { WindrowError } from "@windrow/core/errors";
import type { Logger } from "@windrow/core/logger";
import type { BufferPool } from "@windrow/core/pool";
import type { Format } from "@windrow/formats/text";
import type { FoundFile, Store } from "@windrow/sinks/stores";
import type { Chunk, Records } from "../source.js";
import type { FilePosition } from "./file-position.js";

/** One file to be read on from its position. */
export interface FileRead<Payload> {
  readonly store: Store;
  readonly file: FoundFile;
  readonly position: FilePosition;
  /** Its writer is assumed to have finished, so an incomplete last record is read as it is. */
  readonly isSettled: boolean;
  readonly format: Format<Payload>;
  readonly buffers: BufferPool;
  readonly logger: Logger;
}

/** One step through a file, which the source turns into a chunk. */
export interface ReadResult<Payload> {
  readonly position: FilePosition;
  readonly records?: Omit<Records<Payload>, "input" | "stampMs">;
  readonly rejected?: Chunk<Payload>["rejected"];
  readonly refusal?: UnreadableFile;
}

/** The format can make nothing of a file, or of the rest of it. Other files are not affected. */
export class UnreadableFile extends WindrowError {}
