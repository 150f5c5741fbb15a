import { type RawText, TextLines } from "./lines.js";
import { type ByteSummary, TextScanner } from "./text-scanner.js";

const MAX_SOUGHT_BYTES = 16;

/** The bytes offered to a framer, with fast searches. Only the newest one may be searched. */
export class TextChunk extends TextLines {
  /** The end of the last whole line. */
  readonly linesEnd: number;
  private readonly scanner: TextScanner;
  private readonly summary: ByteSummary;

  /** With `isFinal`, nothing may be left for later. */
  constructor(
    bytes: Uint8Array,
    isMessages: boolean,
    readonly isFinal: boolean,
  ) {
    super(bytes, isMessages);
    this.linesEnd = isFinal ? bytes.length : this.lineStart(bytes.length);
    this.scanner = new TextScanner(bytes);
    this.summary = this.scanner.summarize(0, bytes.length);
  }

  countLineEnds(start: number, end: number): number {
    // What comes before the records, such as a header, is quicker to count than they are.
    const isMost = end >= this.linesEnd && 2 * start < end;
    const { feedCount: all, hasReturn } = isMost
      ? this.summary
      : this.scanner.summarize(start, end);
    const feedCount = isMost ? all - this.scanner.summarize(0, start).feedCount : all;
    const mayHaveLoneReturn = hasReturn && !this.isMessages;
    return mayHaveLoneReturn ? feedCount + this.scanner.countLoneReturns(start, end) : feedCount;
  }

  /** The start of the first line with an odd number of quotes, or `end`. */
  findOddQuotes(start: number, end: number): number {
    const found = this.summary.hasQuote ? this.scanner.findOddQuotes(start, end) : end;
    return found < end ? this.lineStart(found, start) : end;
  }

  /** The start of the first line that has the start of `word`, a run of letters, in any case, or `end`. */
  findWord(word: RawText, start: number, end: number): number {
    const sought = word.slice(0, MAX_SOUGHT_BYTES).toLowerCase();
    if (![...sought].reverse().every((letter) => this.mayHave(letter, start))) return end;
    for (let at = start; ; at++) {
      at = this.scanner.findCandidate(sought, at, end);
      if (at >= end) return end;
      const isWord = this.raw(at, at + sought.length).toLowerCase() === sought;
      if (isWord) return this.lineStart(at, start);
    }
  }

  /** Most data lacks most letters, and the search for one byte is the quickest there is. */
  private mayHave(letter: string, start: number): boolean {
    const cases = [letter, letter.toUpperCase()];
    return (
      this.summary.hasLetter && cases.some((it) => this.bytes.includes(it.charCodeAt(0), start))
    );
  }
}
