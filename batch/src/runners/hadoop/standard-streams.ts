// A task's standard streams, used synchronously: a reducer's values are read as it asks for them.

import { readSync, writeSync } from "node:fs";
import { ByteSpan, ByteWriter } from "@windrow/core/columns";
import { codeOf } from "@windrow/core/errors";
import { LINE_FEED } from "../../encoding/lines.js";
import { type PairCursor, TAB } from "../../shuffle/pairs.js";

const CHUNK_BYTES = 256 * 1024;

/**
 * Hadoop throws away the output of a reducer that had no input. So every task sends this line,
 * which is no pair, and `reducerFinal` runs even when there are no keys.
 */
export const NO_PAIR = Buffer.from("!\n");

export function writeStandardOutput(bytes: Uint8Array): void {
  for (let written = 0; written < bytes.length; ) {
    written += blocking(() => writeSync(1, bytes, written));
  }
}

export function readStandardInput(into: Uint8Array): number {
  return blocking(() => readSync(0, into));
}

/** The pairs that Hadoop has sorted: lines of a key, a tab and values in base64. */
export class LineCursor implements PairCursor {
  readonly key = new ByteSpan();
  values = new ByteSpan();
  private readonly buffer = new ByteWriter();
  /** The bytes of `buffer` that have been read in, of which those from `start` are unused. */
  private text = Buffer.alloc(0) as Buffer;
  private start = 0;

  /** `read` fills some of its argument, and gives 0 at the end. */
  constructor(private readonly read: (into: Uint8Array) => number) {}

  advance(): boolean {
    for (let end = this.findLineEnd(); end >= 0; end = this.findLineEnd()) {
      const { text, start } = this;
      this.start = end + 1;
      if (text[start] === NO_PAIR[0]) continue;
      const tab = text.lastIndexOf(TAB, end);
      this.key.set(this.buffer, start, tab);
      this.values = new ByteSpan(Buffer.from(text.toString("latin1", tab + 1, end), "base64"));
      return true;
    }
    return false;
  }

  private findLineEnd(): number {
    for (let from = this.start; ; ) {
      const end = this.text.indexOf(LINE_FEED, from);
      if (end >= 0) return end;
      from = this.text.length - this.start;
      if (!this.readMore()) return -1;
    }
  }

  private readMore(): boolean {
    const { buffer, text, start } = this;
    if (start > 0) buffer.bytes.copyWithin(0, start, text.length);
    buffer.length = text.length - start;
    const at = buffer.extend(CHUNK_BYTES);
    const byteCount = this.read(buffer.bytes.subarray(at, buffer.length));
    this.text = buffer.bytes.subarray(0, at + byteCount);
    this.start = 0;
    return byteCount > 0;
  }
}

const pause = new Int32Array(new SharedArrayBuffer(4));

/** Node makes a pipe non-blocking when `process.stdout` is first used, so EAGAIN is retried. */
function blocking(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if (codeOf(error) !== "EAGAIN") throw error;
      Atomics.wait(pause, 0, 0, 1);
    }
  }
}
