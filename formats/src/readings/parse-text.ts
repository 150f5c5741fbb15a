import { WindrowError } from "@windrow/core/errors";
import { inferFromLines } from "../inference/infer-syntax.js";
import { FastPath } from "../records/fast-path.js";
import type { Layout } from "../records/layout.js";
import type { ParserMemory } from "../records/parser-memory.js";
import { isBlank, isComment, recordFrom } from "../syntax/delimited.js";
import { type Scalar, startsLikeJson } from "../syntax/json.js";
import { decode, type Line, type RawText, Text } from "../text/lines.js";
import { readRecord } from "./parse-record.js";
import type { RejectedLine, Section, TextPayload } from "./payload.js";
import type { ReadingParser } from "./reading-parser.js";

export interface TextParsing {
  readonly workspace: ParserMemory;
  readonly readerFor: (layout: Layout) => ReadingParser;
  /** False leaves every record to the general parser. */
  readonly isKernelAllowed: boolean;
}

/** A rejected line is kept up to this length. */
const MAX_REJECTED_BYTES = 16 * 1024;

/** Makes rows of a payload's records: with the kernel while it can, and else one by one. */
export class TextParser {
  readonly rejected: RejectedLine[] = [];
  private readonly text: Text;
  private readonly address: number;
  /** For messages in another syntax than their partition's first. */
  private readonly otherParsers = new Map<boolean, ReadingParser>();
  private fastPath: FastPath | undefined;
  private unplannedCount = 0;

  constructor(
    private readonly payload: TextPayload,
    private readonly reading: TextParsing,
  ) {
    const { bytes, isMessages } = payload;
    this.text = new Text(bytes, isMessages);
    this.address = reading.workspace.load("input", bytes);
    reading.workspace.kernel.setLineEnds(!isMessages);
  }

  readSection(section: Section): void {
    const { layout } = section;
    if (typeof layout === "string") {
      this.rejectAll(section, layout);
      return;
    }
    const { workspace, readerFor, isKernelAllowed } = this.reading;
    const reader = readerFor(layout);
    this.fastPath = new FastPath(reader, workspace);
    this.unplannedCount = 0;
    if (layout.syntax === "delimited" && isKernelAllowed) this.fastPath.planDelimited(layout);
    if (section.records) this.readDocument(section.records, reader, this.fastPath);
    else this.readLines(section, reader, this.fastPath);
  }

  private readLines(
    { start, end, line: firstLine }: Section,
    reader: ReadingParser,
    fastPath: FastPath,
  ): void {
    const { text, address } = this;
    const { layout } = reader;
    const loop = this.reading.workspace.kernel.readLines;
    for (let at = start, line = firstLine; at < end; ) {
      const linesLeft = this.payload.lineEndCount + 1 - line;
      at = fastPath.run(loop, address + at, address + end, line, linesLeft) - address;
      line = fastPath.lineReached;
      if (at >= end) return;
      const first = text.lineAt(at, end);
      const maySpan =
        layout.syntax === "delimited" &&
        !text.isMessages &&
        first.raw.includes('"') &&
        !isComment(first.raw);
      const record = maySpan
        ? recordFrom(first, () => text.lines(first.next, end), layout)
        : undefined;
      this.readUnusual((record ?? first).raw, line, this.readerOf(first, reader));
      at = (record ?? first).next;
      line += record?.lineCount ?? 1;
    }
  }

  private readDocument(records: Int32Array, reader: ReadingParser, fastPath: FastPath): void {
    const { address } = this;
    const loop = this.reading.workspace.kernel.readObject;
    for (let index = 0; index < records.length; index += 3) {
      const [start, end, line] = [records[index]!, records[index + 1]!, records[index + 2]!];
      if (fastPath.run(loop, address + start, address + end, line, 1) === address + end) continue;
      this.readUnusual(this.text.raw(start, end), line, reader);
    }
  }

  private readUnusual(raw: RawText, line: number, reader: ReadingParser): void {
    const { workspace } = this.reading;
    const { rowCount } = workspace;
    const reason = readRecord(raw, line, reader, (scalars) => {
      if (reader === this.fastPath?.reader) this.replan(raw, scalars);
    });
    if (reason === undefined) return;
    workspace.rowCount = rowCount;
    this.reject(raw, line, reason);
  }

  /** Plans anew from the 1st, 2nd, 4th, 8th… record that did not fit, which bounds the cost. */
  private replan(raw: RawText, scalars: readonly Scalar[]): void {
    const isDue = Number.isInteger(Math.log2(++this.unplannedCount));
    if (isDue && this.reading.isKernelAllowed) this.fastPath!.planJson(raw, scalars);
  }

  /** Messages may mix CSV and JSON, and a stranger must then explain itself. */
  private readerOf(line: Line, usual: ReadingParser): ReadingParser {
    const { syntax } = usual.layout;
    const isJson = this.text.isMessages && startsLikeJson(line.raw);
    if (!this.text.isMessages || syntax === "parser" || isJson === (syntax === "json"))
      return usual;
    if (!this.otherParsers.has(isJson)) {
      const layout = layoutOfMessage(line, this.payload);
      const isAlike = layout?.columns.position.length === usual.layout.columns.position.length;
      if (layout && isAlike) this.otherParsers.set(isJson, this.reading.readerFor(layout));
    }
    return this.otherParsers.get(isJson) ?? usual;
  }

  private rejectAll({ start, end, line: firstLine }: Section, reason: string): void {
    let line = firstLine;
    for (const { raw } of this.text.lines(start, end)) {
      if (!isBlank(raw) && !isComment(raw)) this.reject(raw, line, reason);
      line++;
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
