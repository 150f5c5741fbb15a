import type { Json } from "@windrow/core/json";
import type { InputFile } from "../files/input-file.js";

/** How much a source offers a framer at a time, unless one record is longer. */
export const CHUNK_BYTES = 2 * 1024 * 1024;
/** Files hold nothing back meanwhile, so theirs can be larger, which makes fewer tasks. */
export const FILE_CHUNK_BYTES = 3 * 1024 * 1024;

/** The longest record. A framer refuses an origin that has a longer one. */
export const MAX_RECORD_BYTES = 16 * 1024 * 1024;

/** What sources know of their bytes: how to cut them into payloads that can be parsed apart. */
export interface Format<Payload> {
  framer(options: FramerOptions): Framer<Payload>;
  /** Reads a Parquet file, which cannot be cut as bytes, from row `firstRow` on. */
  table?(file: InputFile, firstRow: number): AsyncIterable<TableFrame<Payload>>;
}

export interface FramerOptions {
  /** The file, connection or topic, for messages. */
  readonly name: string;
  /** What an earlier framer's `save` gave. The bytes then begin where that one stopped. */
  readonly saved?: Json;
  /**
   * The bytes are separate messages, each ended by a line feed, and no other byte ends a line.
   * All of them are taken at once, each line stands alone, and CSV and JSON may be mixed.
   */
  readonly isMessages?: boolean;
  /** `MAX_RECORD_BYTES` by default. */
  readonly maxRecordBytes?: number;
}

/** Cuts the bytes of one file, connection or partition. It learns their encoding and header. */
export interface Framer<Payload> {
  /**
   * Takes the whole records at the front of `bytes`, which begin at the first byte not yet taken.
   * Undefined asks for the same bytes again with more after them. With `isEnd`, all are taken.
   * The payload may be a view of `bytes`, which threads read without a copy if they are shared.
   */
  take(bytes: Uint8Array, isEnd: boolean): Frame<Payload> | undefined;
  /** Small: it is kept with the position of every file. */
  save(): Json;
}

export interface Frame<Payload> {
  readonly payload: Payload;
  readonly byteLength: number;
  /** The number of the payload's first line in its origin, from 1. */
  readonly firstLine: number;
}

export interface TableFrame<Payload> {
  readonly payload: Payload;
  readonly rowCount: number;
}
