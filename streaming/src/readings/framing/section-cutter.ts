import { isUtf8 } from "node:buffer";
import type { Json } from "@windrow/core/json";
import type { OfferedText } from "../../text/offered-text.js";
import type { RawText } from "../../text/text.js";
import type { Cut, Cutter } from "../../text/text-framer.js";
import type { DelimitedLayout, Layout } from "../layout.js";
import type { Section, TextPayload } from "../payload.js";
import type { Rules } from "../rules.js";
import { Misfit } from "../sniffing/sample.js";
import { RANDOM_SAMPLE_SIZE, refuseRandomTimes } from "../sniffing/time-style.js";
import { splitFields } from "../syntax/delimited.js";
import { endOfRecords, findOtherHeader } from "./delimited-ends.js";
import type { Herald } from "./herald.js";
import { cutDocument, type DocumentState } from "./json-document.js";
import { examineOpening, type Opening } from "./opening.js";

export type CutterState = {
  readonly layout?: Layout;
  readonly document?: DocumentState;
  /** A header that had to be taken before any data came. */
  readonly header?: readonly RawText[];
  /** The origin is the run's own table of locations, or its parser. */
  readonly isIgnored?: true;
};

/** The next bytes. Without a layout they are passed over. */
interface Stretch {
  readonly end: number;
  readonly layout?: Layout | string;
  readonly bounds?: readonly (readonly [start: number, end: number])[];
}

/** So many records that agree with each other, yet make no readings, are not junk. */
const CONVINCING_RECORDS = 5;

/** Input that shows no layout is not held back for ever. */
const MAX_PUZZLING_BYTES = 64 * 1024;

/** Cuts one origin's text into sections, and learns its layout from the first lines that show it. */
export class SectionCutter implements Cutter<TextPayload> {
  /** The first times of a feed that comes line by line, too few at first to be judged. */
  private firstTimes: number[] | undefined;
  /** Where in the text in hand the layout was last learned. */
  private learnedAt = -1;

  constructor(
    private readonly origin: string,
    private readonly rules: Rules,
    private readonly herald: Herald,
    private state: CutterState,
  ) {}

  cut(text: OfferedText): Cut<TextPayload> {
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
      this.herald.warnOfGuessedEncoding(this.origin);
    }
    const payload = { rules: this.rules, bytes, isMessages, lineEndCount: line, sections };
    return { payload, byteLength: start, lineEndCount: line };
  }

  save(): Json {
    return this.state;
  }

  private next(text: OfferedText, start: number): Stretch | undefined {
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
    text: OfferedText,
    start: number,
    layout: DelimitedLayout,
  ): Stretch | undefined {
    const searchStart = start === this.learnedAt ? text.lineAt(start).next : start;
    const otherHeader = findOtherHeader(text, searchStart, layout, this.rules);
    const end = endOfRecords(text, start, otherHeader, layout);
    if (this.firstTimes) this.watchTimes(text, start, end, layout);
    if (end < text.linesEnd && end === otherHeader) this.state = {};
    else if (end === start) return undefined;
    return { end, layout };
  }

  private learn(text: OfferedText, start: number): Stretch | undefined {
    const opening = this.examine(text, start);
    if ("layout" in opening) {
      const { layout, document, dataStart = start } = opening;
      this.herald.announce(this.origin, opening);
      this.state = { layout, document };
      this.learnedAt = dataStart;
      this.firstTimes =
        layout.time.unit === "s" && layout.columns.time.length === 1 ? [] : undefined;
      return { end: dataStart };
    }
    if (opening instanceof Misfit) return this.giveUp(text, start, opening);
    if (!text.isFinal) return undefined;
    this.state = { header: opening.header };
    return { end: text.linesEnd };
  }

  private examine(text: OfferedText, start: number): Opening | Misfit {
    const { origin, rules } = this;
    const { isFinal, isMessages } = text;
    const sniffing = { origin, rules, isMessages, isComplete: isFinal && !isMessages };
    try {
      return examineOpening(text, start, this.state.header ?? [], sniffing);
    } catch (error) {
      if (error instanceof Misfit) return error;
      throw error;
    }
  }

  /** Waits for more, or rejects the lines as junk, or fails if they are too orderly for junk. */
  private giveUp(text: OfferedText, start: number, misfit: Misfit): Stretch | undefined {
    const convincing = text.isFinal ? 2 : CONVINCING_RECORDS;
    if (misfit.recordCount >= convincing && !text.isMessages) throw misfit;
    if (!text.isFinal && text.linesEnd - start < MAX_PUZZLING_BYTES) return undefined;
    return {
      end: text.linesEnd,
      layout: misfit.message.replace(`In ${this.origin}, `, "").replace(/\.$/, ""),
    };
  }

  private watchTimes(text: OfferedText, start: number, end: number, layout: DelimitedLayout): void {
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

/** Numbers and times read alike in any encoding. Sensors' names and `--where` do not. */
function hasNamesToGuess(bytes: Uint8Array, { layout, start, end }: Section): boolean {
  if (typeof layout === "string") return false;
  const { sensor, where } = layout.columns;
  return (sensor !== undefined || where.length > 0) && !isUtf8(bytes.subarray(start, end));
}

/** Adds to each record's bounds the number of its first line. */
function numberRecords(
  text: OfferedText,
  bounds: NonNullable<Stretch["bounds"]>,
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
