import { LINE_FEED } from "@windrow/formats/text";
import type { Message } from "../client/protocol.js";
import { partitionOfKey } from "./partitioner.js";

const COMMA = 0x2c;
/** Well under the megabyte that brokers take by default. */
const MAX_MESSAGE_BYTES = 512 * 1024;

/**
 * Sorts `time,x,y,value` lines into messages by partition, with `x,y` as the key that decides.
 * A message of several lines carries no key, since no one key is true of it.
 */
export function packReadings(
  lines: Buffer,
  partitionCount: number,
  linesPerMessage: number,
): Message[][] {
  const packers = Array.from({ length: partitionCount }, () => new Packer(lines, linesPerMessage));
  for (let start = 0; start < lines.length; ) {
    let keyStart = start;
    let keyEnd = start;
    let end = start;
    for (; end < lines.length && lines[end] !== LINE_FEED; end++) {
      if (lines[end] !== COMMA) continue;
      if (keyStart === start) keyStart = end + 1;
      keyEnd = end;
    }
    keyEnd = Math.max(keyStart, keyEnd);
    const packer = packers[partitionOfKey(lines, keyStart, keyEnd, partitionCount)]!;
    if (linesPerMessage > 1) packer.add(start, end);
    else packer.addKeyed(start, end, lines.subarray(keyStart, keyEnd));
    start = end + 1;
  }
  return packers.map((packer) => packer.finish());
}

/** Gathers one partition's lines. */
class Packer {
  private readonly messages: Message[] = [];
  /** The start and end of each line of the next message. */
  private spans: number[] = [];
  private byteLength = 0;

  constructor(
    private readonly lines: Buffer,
    private readonly linesPerMessage: number,
  ) {}

  addKeyed(start: number, end: number, key: Buffer): void {
    this.messages.push({ key, value: this.lines.subarray(start, end) });
  }

  add(start: number, end: number): void {
    this.spans.push(start, end);
    this.byteLength += end - start + 1;
    const isFull = this.spans.length === 2 * this.linesPerMessage;
    if (isFull || this.byteLength >= MAX_MESSAGE_BYTES) this.seal();
  }

  finish(): Message[] {
    if (this.spans.length > 0) this.seal();
    return this.messages;
  }

  private seal(): void {
    const { lines, spans } = this;
    const value = Buffer.allocUnsafe(this.byteLength);
    for (let span = 0, at = 0; span < spans.length; span += 2) {
      for (let from = spans[span]!; from < spans[span + 1]!; from++) value[at++] = lines[from]!;
      value[at++] = LINE_FEED;
    }
    this.messages.push({ value });
    this.spans = [];
    this.byteLength = 0;
  }
}
