import { copyBytes } from "@windrow/core/copy-bytes";
import { growMemory, startKernel } from "@windrow/core/kernel";
import code from "#kernels/text-scan";
import { CARRIAGE_RETURN, LINE_FEED, type RawText, Text } from "./text.js";

interface ScanKernel {
  readonly memory: WebAssembly.Memory;
  textAddress(): number;
  countByte(start: number, end: number, byte: number): number;
  countLoneReturns(start: number, end: number): number;
  findOddQuotes(start: number, end: number): number;
  findPair(start: number, end: number, first: number, last: number, distance: number): number;
}

const QUOTE = 34;
const CASE_BIT = 0x20;
const PADDING_BYTES = 64;
const MAX_SOUGHT_BYTES = 16;

let kernel: ScanKernel | undefined;

/** The bytes offered to a framer, with fast searches. Only the newest one may be searched. */
export class OfferedText extends Text {
  /** The end of the last whole line. */
  readonly linesEnd: number;
  private readonly kernel: ScanKernel;
  private readonly address: number;
  private readonly hasReturns: boolean;

  /** With `isFinal`, nothing may be left for later. */
  constructor(
    bytes: Uint8Array,
    isMessages: boolean,
    readonly isFinal: boolean,
  ) {
    super(bytes, isMessages);
    this.linesEnd = isFinal ? bytes.length : this.lineStart(bytes.length);
    this.hasReturns = !isMessages && this.bytes.includes(CARRIAGE_RETURN);
    kernel ??= startKernel<ScanKernel>(code);
    this.kernel = kernel;
    this.address = kernel.textAddress();
    growMemory(kernel.memory, this.address + bytes.length + PADDING_BYTES);
    const copy = Buffer.from(kernel.memory.buffer, this.address);
    copyBytes(bytes, copy, 0);
    copy[bytes.length] = 0;
  }

  countLineEnds(start: number, end: number): number {
    const { kernel, address } = this;
    const feeds = kernel.countByte(address + start, address + end, LINE_FEED);
    return this.hasReturns
      ? feeds + kernel.countLoneReturns(address + start, address + end)
      : feeds;
  }

  /** The start of the first line with an odd number of quotes, or `end`. */
  findOddQuotes(start: number, end: number): number {
    if (!this.bytes.includes(QUOTE, start)) return end;
    const found =
      this.kernel.findOddQuotes(this.address + start, this.address + end) - this.address;
    return found < end ? this.lineStart(found, start) : end;
  }

  /** The start of the first line that has the start of `word`, a run of letters, in any case, or `end`. */
  findWord(word: RawText, start: number, end: number): number {
    const { kernel, address } = this;
    const sought = word.slice(0, MAX_SOUGHT_BYTES).toLowerCase();
    const distance = sought.length - 1;
    const [first, last] = [word.charCodeAt(0), word.charCodeAt(distance)];
    // Most data lacks most letters, and the search for one byte is the quickest there is.
    const isPossible = [last | CASE_BIT, last & ~CASE_BIT].some((byte) =>
      this.bytes.includes(byte, start),
    );
    if (!isPossible) return end;
    for (let at = start; ; at++) {
      at = kernel.findPair(address + at, address + end, first, last, distance) - address;
      if (at >= end) return end;
      if (this.raw(at, at + sought.length).toLowerCase() === sought)
        return this.lineStart(at, start);
    }
  }
}
