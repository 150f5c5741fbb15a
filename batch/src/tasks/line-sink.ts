import { type ByteSpan, ByteWriter } from "@windrow/core/columns";
import { LINE_FEED, LINE_WRITERS, type LineFormat, writeEncodedValue } from "../encoding/lines.js";
import type { PairWriter } from "../shuffle/pairs.js";
import type { Sink } from "./job-caller.js";

const CHUNK_BYTES = 256 * 1024;

/** Writes pairs as lines: a job's output, or the runs of a shuffle that Hadoop carries. */
export class LineSink implements Sink, PairWriter {
  private readonly chunk = new ByteWriter();
  private readonly writeLine;

  constructor(
    format: LineFormat,
    /** Must be done with the bytes when it returns. */
    private readonly append: (bytes: Uint8Array) => void,
  ) {
    this.writeLine = LINE_WRITERS[format];
  }

  readonly emit = (key: unknown, value: unknown): void => {
    this.writeLine(this.chunk, key, value);
    this.endLine();
  };

  write(key: ByteSpan, values: ByteSpan): void {
    this.chunk.append(key);
    writeEncodedValue(this.chunk, values);
    this.endLine();
  }

  endRun(): void {
    this.finish();
  }

  finish(): void {
    this.append(this.chunk.written());
    this.chunk.length = 0;
  }

  private endLine(): void {
    this.chunk.byte(LINE_FEED);
    if (this.chunk.length >= CHUNK_BYTES) this.finish();
  }
}
