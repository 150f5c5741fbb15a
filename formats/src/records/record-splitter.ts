import { isUtf8 } from "node:buffer";
import type { Json } from "@windrow/core/json";
import { type Inferred, inferLayout } from "../inference/infer-layout.js";
import { LayoutMismatch } from "../inference/sample.js";
import { RANDOM_SAMPLE_SIZE, refuseRandomTimes } from "../inference/time-style.js";
import type { Section, TextPayload } from "../readings/payload.js";
import type { ReadingSettings } from "../readings/reading-settings.js";
import type { SchemaReporter } from "../readings/schema-reporter.js";
import { splitFields } from "../syntax/delimited.js";
import { cutDocument, type DocumentState } from "../syntax/json-document.js";
import type { RawText } from "../text/lines.js";
import type { TextChunk } from "../text/text-chunk.js";
import type { Cut, Splitter } from "../text/text-framer.js";
import { endOfRecords, findOtherHeader } from "./delimited-boundaries.js";
import type { DelimitedLayout, Layout } from "./layout.js";

export type SplitterState = {
  readonly layout?: Layout;
  readonly document?: DocumentState;
  /** A header that had to be taken before any data came. */
  readonly header?: readonly RawText[];
  /** The origin is the run's own table of locations, or its parser. */
  readonly isIgnored?: true;
};

/** The next bytes. Without a layout they are passed over. */
interface Segment {
  readonly end: number;
  readonly layout?: Layout | string;
  readonly bounds?: readonly (readonly [start: number, end: number])[];
}

/** So many records that agree with each other, yet make no readings, are not junk. */
const CONVINCING_RECORDS = 5;

/** Input that shows no layout is not held back for ever. */
const MAX_UNKNOWN_BYTES = 64 * 1024;

/** Cuts one origin's text into sections, and learns its layout from the first lines that show it. */
export class RecordSplitter implements Splitter<TextPayload> {
  /** The first times of a feed that comes line by line, too few at first to be judged. */
  private firstTimes: number[] | undefined;
  /** Where in the text in hand the layout was last learned. */
  private learnedAt = -1;

  constructor(
    private readonly origin: string,
    private readonly settings: ReadingSettings,
    private readonly reporter: SchemaReporter,
    private state: SplitterState,
  ) {}

  cut(text: TextChunk): Cut<TextPayload> {
    const sections: Section[] = [];
    let [start, line] = [0, 0];
    this.learnedAt = -1;
    for (let stretch = this.next(text, 0); stretch; stretch = this.next(text, start)) {
      const { end, layout, bounds } = stretch;
      const records = bounds && numberRecords(text, bounds, start, line);
      if (layout !== undefined && end > start) sections.push({ start, end, line, layout, records });
      line += text.countLineEnds(start, end);
      start = end;
    }
    const { isMessages } = text;
    const bytes = text.bytes.subarray(0, start);
    if (sections.some((section) => hasNamesToGuess(bytes, section))) {
      this.reporter.warnOfGuessedEncoding(this.origin);
    }
    const payload = { settings: this.settings, bytes, isMessages, lineEndCount: line, sections };
    return { payload, byteLength: start, lineEndCount: line };
  }

  save(): Json {
    return this.state;
  }

  private next(text: TextChunk, start: number): Segment | undefined {
    const { layout, document } = this.state;
    if (start === text.bytes.length) return undefined;
    if (this.state.isIgnored) return { end: text.bytes.length };
    if (!layout) return this.learn(text, start);
    if (document) {
      const { bounds, end, state } = cutDocument(text, start, document);
      this.state = { layout, document: state };
      return end > start ? { end, layout, bounds } : undefined;
    }
    if (start >= text.linesEnd) return undefined;
    return layout.syntax === "delimited"
      ? this.nextDelimited(text, start, layout)
      : { end: text.linesEnd, layout };
  }

  private nextDelimited(
    text: TextChunk,
    start: number,
    layout: DelimitedLayout,
  ): Segment | undefined {
    const searchStart = start === this.learnedAt ? text.lineAt(start).next : start;
    const otherHeader = findOtherHeader(text, searchStart, layout, this.settings);
    const end = endOfRecords(text, start, otherHeader, layout);
    if (this.firstTimes) this.watchTimes(text, start, end, layout);
    if (end < text.linesEnd && end === otherHeader) this.state = {};
    else if (end === start) return undefined;
    return { end, layout };
  }

  private learn(text: TextChunk, start: number): Segment | undefined {
    const opening = this.examine(text, start);
    if ("layout" in opening) {
      const { layout, document, dataStart = start } = opening;
      this.reporter.announce(this.origin, opening);
      this.state = { layout, document };
      this.learnedAt = dataStart;
      this.firstTimes =
        layout.time.unit === "s" && layout.columns.time.length === 1 ? [] : undefined;
      return { end: dataStart };
    }
    if (opening instanceof LayoutMismatch) return this.giveUp(text, start, opening);
    if (!text.isFinal) return undefined;
    this.state = { header: opening.header };
    return { end: text.linesEnd };
  }

  private examine(text: TextChunk, start: number): Inferred | LayoutMismatch {
    const { origin, settings } = this;
    const { isFinal, isMessages } = text;
    const inference = { origin, settings, isMessages, isComplete: isFinal && !isMessages };
    try {
      return inferLayout(text, start, this.state.header ?? [], inference);
    } catch (error) {
      if (error instanceof LayoutMismatch) return error;
      throw error;
    }
  }

  /** Waits for more, or rejects the lines as junk, or fails if they are too orderly for junk. */
  private giveUp(text: TextChunk, start: number, mismatch: LayoutMismatch): Segment | undefined {
    const convincing = text.isFinal ? 2 : CONVINCING_RECORDS;
    if (mismatch.recordCount >= convincing && !text.isMessages) throw mismatch;
    if (!text.isFinal && text.linesEnd - start < MAX_UNKNOWN_BYTES) return undefined;
    return {
      end: text.linesEnd,
      layout: mismatch.message.replace(`In ${this.origin}, `, "").replace(/\.$/, ""),
    };
  }

  private watchTimes(text: TextChunk, start: number, end: number, layout: DelimitedLayout): void {
    const times = this.firstTimes!;
    for (const { raw } of text.lines(start, end)) {
      const seconds = Number(
        splitFields(raw, layout.separator)?.[layout.columns.time[0]!.index] || "-",
      );
      if (!Number.isNaN(seconds) && times.push(seconds) === RANDOM_SAMPLE_SIZE) {
        this.firstTimes = undefined;
        break;
      }
    }
    refuseRandomTimes(this.origin, times);
  }
}

/** Numbers and times read alike in any encoding. SensorDictionary' names and `--where` do not. */
function hasNamesToGuess(bytes: Uint8Array, { layout, start, end }: Section): boolean {
  if (typeof layout === "string") return false;
  const { sensor, where } = layout.columns;
  return (sensor !== undefined || where.length > 0) && !isUtf8(bytes.subarray(start, end));
}

/** Adds to each record's bounds the number of its first line. */
function numberRecords(
  text: TextChunk,
  bounds: NonNullable<Segment["bounds"]>,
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
