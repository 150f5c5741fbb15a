import { WindrowError } from "@windrow/core/errors";
import { inferFromLines } from "../inference/infer-syntax.js";
import { FastPath } from "../records/kernel-plan.js";
import type { Layout } from "../records/layout.js";
import type { ParserMemory } from "../records/parser-memory.js";
import type { Section } from "../records/record-splitter.js";
import { recordsIn } from "../records/section-records.js";
import { isBlank, isComment } from "../syntax/delimited.js";
import { startsLikeJson } from "../syntax/json.js";
import { decode, type Line, type RawText } from "../text/lines.js";
import { readRecord } from "./parse-record.js";
import type { RejectedLine, TextPayload } from "./payload.js";
import type { ReadingParser } from "./reading-parser.js";
import { planReadings } from "./reading-plan.js";

export interface TextParsing {
  readonly memory: ParserMemory;
  readonly readerFor: (layout: Layout) => ReadingParser;
  /** False leaves every record to the general parser. */
  readonly isKernelAllowed: boolean;
}

/** A rejected line is kept up to this length. */
const MAX_REJECTED_BYTES = 16 * 1024;

/** Makes rows of a payload's records: with the kernel while it can, and else one by one. */
export class TextParser {
  readonly rejected: RejectedLine[] = [];

  /** For messages in another syntax than their partition's first. */
  private readonly otherParsers = new Map<boolean, ReadingParser>();

  constructor(
    private readonly payload: TextPayload,
    private readonly reading: TextParsing,
  ) {
    reading.memory.loadInput(payload);
  }

  readSection(section: Section<Layout>): void {
    const { layout } = section;
    if (typeof layout === "string") this.rejectAll(section, layout);
    else this.readRecords(section, this.reading.readerFor(layout));
  }

  private readRecords(section: Section<Layout>, usual: ReadingParser): void {
    const { memory, isKernelAllowed } = this.reading;
    const { layout, context, timeStyle, readTime } = usual;
    const times = { style: timeStyle, zone: context.zone, read: readTime };
    const fastPath = new FastPath(memory, times, `${context.id} ${JSON.stringify(layout.columns)}`);
    const fields = [...((isKernelAllowed && planReadings(usual, fastPath)) || [])];
    // With nothing but a value to read, the kernel would take an empty row for a missing reading.
    const { time, sensor, position } = layout.columns;
    const canTellBlank = time.length > 0 || sensor || position.length > 0;
    if (layout.syntax === "delimited" && fields.length > 0 && canTellBlank) {
      fastPath.planDelimited(layout, new Map(fields.map(([{ index }, field]) => [index, field])));
    }
    for (const { raw, line } of recordsIn(this.payload, section, fastPath)) {
      const { rowCount } = memory;
      const parser = this.parserOf(raw, usual);
      const reason = readRecord(raw, line, parser, (scalars) => {
        if (parser !== usual || fields.length === 0 || !fastPath.isReplanDue()) return;
        fastPath.planJson(raw, scalars, new Map(fields.map(([{ name }, field]) => [name, field])));
      });
      if (reason === undefined) continue;
      memory.rowCount = rowCount;
      this.reject(raw, line, reason);
    }
  }

  /** Messages may mix CSV and JSON. The layout of the odd one out is inferred from it alone. */
  private parserOf(raw: RawText, usual: ReadingParser): ReadingParser {
    const { syntax } = usual.layout;
    if (!this.payload.isMessages || syntax === "parser") return usual;
    const isJson = startsLikeJson(raw);
    if (isJson === (syntax === "json")) return usual;
    if (!this.otherParsers.has(isJson)) {
      const layout = layoutOfMessage({ raw, start: 0, next: raw.length + 1 }, this.payload);
      const isAlike = layout?.columns.position.length === usual.layout.columns.position.length;
      if (layout && isAlike) this.otherParsers.set(isJson, this.reading.readerFor(layout));
    }
    return this.otherParsers.get(isJson) ?? usual;
  }

  private rejectAll(section: Section<Layout>, reason: string): void {
    for (const { raw, line } of recordsIn(this.payload, section)) {
      if (!isBlank(raw) && !isComment(raw)) this.reject(raw, line, reason);
    }
  }

  private reject(raw: RawText, line: number, reason: string): void {
    const kept =
      raw.length > MAX_REJECTED_BYTES
        ? `${decode(raw.slice(0, MAX_REJECTED_BYTES))}…`
        : decode(raw);
    this.rejected.push({ line, text: kept, reason });
  }
}

function layoutOfMessage(line: Line, { settings }: TextPayload): Layout | undefined {
  try {
    const inferred = inferFromLines([line], {
      origin: "a message",
      settings,
      isComplete: false,
      isMessages: true,
    });
    return "layout" in inferred ? inferred.layout : undefined;
  } catch (error) {
    if (error instanceof WindrowError) return undefined;
    throw error;
  }
}
