import { isUtf8 } from "node:buffer";
import type { Json } from "@windrow/core/json";
import { type Inferred, inferLayout } from "../inference/infer-layout.js";
import { LayoutMismatch } from "../inference/sample.js";
import { RANDOM_SAMPLE_SIZE, refuseRandomTimes } from "../inference/time-style.js";
import { findOtherHeader } from "../records/delimited-boundaries.js";
import type { DelimitedLayout, Layout } from "../records/layout.js";
import {
  RecordSplitter,
  type Section,
  type Segment,
  type SplitterState,
} from "../records/record-splitter.js";
import { splitFields } from "../syntax/delimited.js";
import type { TextChunk } from "../text/text-chunk.js";
import type { Cut, Splitter } from "../text/text-framer.js";
import type { TextPayload } from "./payload.js";
import type { ReadingSettings } from "./reading-settings.js";
import type { SchemaReporter } from "./schema-reporter.js";
import { storeSplitterState } from "./stored-layout.js";

/** So many records that agree with each other, yet make no readings, are not junk. */
const CONVINCING_RECORDS = 5;

/** Input that shows no layout is not held back for ever. */
const MAX_UNKNOWN_BYTES = 64 * 1024;

/** Splits one origin's readings. It reports each layout, and tells junk from a layout that fails. */
export class ReadingSplitter extends RecordSplitter<Layout> implements Splitter<TextPayload> {
  /** The first times of a feed that comes line by line, too few at first to be judged. */
  private firstTimes: number[] | undefined;

  constructor(
    private readonly origin: string,
    private readonly settings: ReadingSettings,
    private readonly reporter: SchemaReporter,
    state: SplitterState<Layout>,
  ) {
    super(state);
  }

  override cut(text: TextChunk): Cut<TextPayload> {
    const { payload, ...cut } = super.cut(text);
    if (payload.sections.some((section) => hasNamesToGuess(payload.bytes, section))) {
      this.reporter.warnOfGuessedEncoding(this.origin);
    }
    return { ...cut, payload: { ...payload, settings: this.settings } };
  }

  save(): Json {
    return storeSplitterState(this.state);
  }

  protected infer(text: TextChunk, start: number): Segment<Layout> | undefined {
    const inferred = this.examine(text, start);
    if ("layout" in inferred) {
      const { time, columns } = inferred.layout;
      this.reporter.announce(this.origin, inferred);
      this.firstTimes = time.unit === "s" && columns.time.length === 1 ? [] : undefined;
      return this.adopt(inferred, start);
    }
    if (inferred instanceof LayoutMismatch) return this.giveUp(text, start, inferred);
    if (!text.isFinal) return undefined;
    this.state = { header: inferred.header };
    return { end: text.linesEnd };
  }

  protected endOfLayout(text: TextChunk, start: number, layout: DelimitedLayout): number {
    return findOtherHeader(text, start, layout, this.settings);
  }

  protected override nextDelimited(text: TextChunk, start: number, layout: DelimitedLayout) {
    const segment = super.nextDelimited(text, start, layout);
    if (segment && this.firstTimes) this.watchTimes(text, start, segment.end, layout);
    return segment;
  }

  private examine(text: TextChunk, start: number): Inferred | LayoutMismatch {
    const { origin, settings } = this;
    const { isFinal, isMessages } = text;
    const inference = { origin, settings, isMessages, isComplete: isFinal && !isMessages };
    try {
      return inferLayout(text, start, this.state.header ?? [], inference, this.reporter.latest);
    } catch (error) {
      if (error instanceof LayoutMismatch) return error;
      throw error;
    }
  }

  /** Waits for more, or rejects the lines as junk, or fails if they are too orderly for junk. */
  private giveUp(
    text: TextChunk,
    start: number,
    mismatch: LayoutMismatch,
  ): Segment<Layout> | undefined {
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

/** Numbers and times read alike in any encoding. Sensors' names and `--where` do not. */
function hasNamesToGuess(bytes: Uint8Array, { layout, start, end }: Section<Layout>): boolean {
  if (typeof layout === "string") return false;
  const { sensor, where } = layout.columns;
  return (sensor !== undefined || where.length > 0) && !isUtf8(bytes.subarray(start, end));
}
