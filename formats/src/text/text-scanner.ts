import { copyBytes } from "@windrow/core/columns";
import { growMemory, startKernel } from "@windrow/core/kernel";
import code from "#kernels/text-scan";

interface ScanKernel {
  readonly memory: WebAssembly.Memory;
  readonly hasReturn: WebAssembly.Global;
  readonly hasQuote: WebAssembly.Global;
  readonly hasLetter: WebAssembly.Global;
  textAddress(): number;
  summarize(start: number, end: number): number;
  countLoneReturns(start: number, end: number): number;
  findOddQuotes(start: number, end: number): number;
  findPair(start: number, end: number, first: number, last: number, distance: number): number;
}

/** What one pass tells of a text. Most texts need no other. */
export interface ByteSummary {
  feedCount: number;
  hasReturn: boolean;
  hasQuote: boolean;
  hasLetter: boolean;
}

/** `summarize` works piece by piece, so that its copies stay in cache. */
const PIECE_BYTES = 128 * 1024;
const PADDING_BYTES = 64;

let threadKernel: ScanKernel | undefined;

/** Fast searches of some bytes. Only a thread's newest scanner may be used. */
export class TextScanner {
  private readonly kernel: ScanKernel;
  private readonly pieceAt: number;
  private isLoaded = false;

  constructor(private readonly bytes: Uint8Array) {
    threadKernel ??= startKernel<ScanKernel>(code);
    this.kernel = threadKernel;
    this.pieceAt = threadKernel.textAddress();
  }

  summarize(start: number, end: number): ByteSummary {
    const { kernel, pieceAt } = this;
    const found = { feedCount: 0, hasReturn: false, hasQuote: false, hasLetter: false };
    const memory = this.memoryFor(pieceAt, PIECE_BYTES);
    for (let at = start; at < end; at += PIECE_BYTES) {
      const piece = this.bytes.subarray(at, Math.min(end, at + PIECE_BYTES));
      copyBytes(piece, memory, pieceAt);
      found.feedCount += kernel.summarize(pieceAt, pieceAt + piece.length);
      found.hasReturn ||= kernel.hasReturn.value !== 0;
      found.hasQuote ||= kernel.hasQuote.value !== 0;
      found.hasLetter ||= kernel.hasLetter.value !== 0;
    }
    return found;
  }

  /** The carriage returns that no line feed follows. */
  countLoneReturns(start: number, end: number): number {
    const address = this.load();
    return this.kernel.countLoneReturns(address + start, address + end);
  }

  /** The end of the first line that holds an odd number of quotes, or `end`. */
  findOddQuotes(start: number, end: number): number {
    const address = this.load();
    return this.kernel.findOddQuotes(address + start, address + end) - address;
  }

  /** The first place that has the first and last letters of `word`, in any case, or `end`. */
  findCandidate(word: string, start: number, end: number): number {
    const address = this.load();
    const distance = word.length - 1;
    const [first, last] = [word.charCodeAt(0), word.charCodeAt(distance)];
    return this.kernel.findPair(address + start, address + end, first, last, distance) - address;
  }

  /** The address of a copy of all the bytes, which is made when a search first needs it. */
  private load(): number {
    const { bytes } = this;
    const address = this.pieceAt + PIECE_BYTES + PADDING_BYTES;
    if (!this.isLoaded) {
      const memory = this.memoryFor(address, bytes.length);
      copyBytes(bytes, memory, address);
      memory[address + bytes.length] = 0;
      this.isLoaded = true;
    }
    return address;
  }

  private memoryFor(address: number, byteLength: number): Buffer {
    growMemory(this.kernel.memory, address + byteLength + PADDING_BYTES);
    return Buffer.from(this.kernel.memory.buffer);
  }
}
