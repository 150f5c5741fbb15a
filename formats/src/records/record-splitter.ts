import { cutDocument, type DocumentState } from "../syntax/json-document.js";
import type { RawText } from "../text/lines.js";
import type { TextChunk } from "../text/text-chunk.js";
import type { Cut } from "../text/text-framer.js";
import { endOfRecords } from "./delimited-boundaries.js";
import { type Delimited, isDelimited, type Structure } from "./layout.js";

/** A run of records that are read alike. Bytes between sections, such as headers, are not read. */
export interface Section<L> {
  readonly start: number;
  readonly end: number;
  /** From 0 at the text's first line. */
  readonly line: number;
  /** How to read the records, or why they cannot be read. */
  readonly layout: L | string;
  /** For a JSON document, whose records are not lines: the start, end and line of each. */
  readonly records?: Int32Array;
}

export interface SplitText<L> {
  readonly bytes: Uint8Array;
  readonly isMessages: boolean;
  readonly lineEndCount: number;
  readonly sections: readonly Section<L>[];
}

export type SplitterState<L> = {
  readonly layout?: L;
  readonly document?: DocumentState;
  /** A header that had to be taken before any data came. */
  readonly header?: readonly RawText[];
  /** The origin is the run's own table of locations, or its parser. */
  readonly isIgnored?: true;
};

/** The next bytes. Without a layout they are passed over. */
export interface Segment<L> {
  readonly end: number;
  readonly layout?: L | string;
  readonly bounds?: readonly (readonly [start: number, end: number])[];
}

/** Cuts one origin's text into sections, and learns its layout from the first lines that show it. */
export abstract class RecordSplitter<L extends Structure> {
  /** Where in the text in hand the layout was last learned. */
  private learnedAt = -1;

  constructor(protected state: SplitterState<L>) {}

  cut(text: TextChunk): Cut<SplitText<L>> {
    const sections: Section<L>[] = [];
    let [start, line] = [0, 0];
    this.learnedAt = -1;
    for (let segment = this.next(text, 0); segment; segment = this.next(text, start)) {
      const { end, layout, bounds } = segment;
      const records = bounds && numberRecords(text, bounds, start, line);
      if (layout !== undefined && end > start) sections.push({ start, end, line, layout, records });
      line += text.countLineEnds(start, end);
      start = end;
    }
    const { isMessages } = text;
    const bytes = text.bytes.subarray(0, start);
    const payload = { bytes, isMessages, lineEndCount: line, sections };
    return { payload, byteLength: start, lineEndCount: line };
  }

  /** Finds the layout at `start` and adopts it, or passes over some text. Undefined asks for more. */
  protected abstract infer(text: TextChunk, start: number): Segment<L> | undefined;

  /** Where delimited text takes on another layout, or the end of the chunk's whole lines. */
  protected abstract endOfLayout(text: TextChunk, start: number, layout: L): number;

  protected adopt(
    { layout, document, dataStart }: { layout: L; document?: DocumentState; dataStart?: number },
    start: number,
  ): Segment<L> {
    this.state = { layout, document };
    this.learnedAt = dataStart ?? start;
    return { end: this.learnedAt };
  }

  protected nextDelimited(
    text: TextChunk,
    start: number,
    layout: L & Delimited,
  ): Segment<L> | undefined {
    const searchStart = start === this.learnedAt ? text.lineAt(start).next : start;
    const layoutEnd = this.endOfLayout(text, searchStart, layout);
    const end = endOfRecords(text, start, layoutEnd, layout);
    if (end < text.linesEnd && end === layoutEnd) this.state = {};
    else if (end === start) return undefined;
    return { end, layout };
  }

  private next(text: TextChunk, start: number): Segment<L> | undefined {
    const { layout, document } = this.state;
    if (start === text.bytes.length) return undefined;
    if (this.state.isIgnored) return { end: text.bytes.length };
    if (!layout) return this.infer(text, start);
    if (document) {
      const { bounds, end, state } = cutDocument(text, start, document);
      this.state = { layout, document: state };
      return end > start ? { end, layout, bounds } : undefined;
    }
    if (start >= text.linesEnd) return undefined;
    return isDelimited(layout)
      ? this.nextDelimited(text, start, layout)
      : { end: text.linesEnd, layout };
  }
}

/** Adds to each record's bounds the number of its first line. */
function numberRecords(
  text: TextChunk,
  bounds: NonNullable<Segment<unknown>["bounds"]>,
  start: number,
  firstLine: number,
): Int32Array {
  const records = new Int32Array(3 * bounds.length);
  let [counted, line] = [start, firstLine];
  bounds.forEach(([recordStart, recordEnd], index) => {
    line += text.countLineEnds(counted, recordStart);
    counted = recordStart;
    records[3 * index] = recordStart;
    records[3 * index + 1] = recordEnd;
    records[3 * index + 2] = line;
  });
  return records;
}
