import { WindrowError } from "@windrow/core/errors";
import { countOf } from "@windrow/core/wording";
import { decode, type Line, type RawText, Text } from "../../text/text.js";
import type { DelimitedLayout, Layout } from "../layout.js";
import type { RejectedLine } from "../parsed-readings.js";
import type { Section, TextPayload } from "../payload.js";
import { sniffLines } from "../sniffing/sniff-lines.js";
import {
  cellOf,
  fingerprintOf,
  isBlank,
  isComment,
  recordFrom,
  splitFields,
} from "../syntax/delimited.js";
import { type Scalar, scalarText, splitObjects, startsLikeJson } from "../syntax/json.js";
import { splitPairs } from "../syntax/pairs.js";
import { FastPath } from "./fast-path.js";
import type { Fault, RecordReader } from "./record-reader.js";
import { readWithParser } from "./user-parser.js";
import type { Workspace } from "./workspace.js";

export interface TextReading {
  readonly workspace: Workspace;
  readonly readerFor: (layout: Layout) => RecordReader;
  /** False leaves every record to the general parser. */
  readonly isKernelAllowed: boolean;
}

/** A rejected line is kept up to this length. */
const MAX_REJECTED_BYTES = 16 * 1024;

/** Makes rows of a payload's records: with the kernel while it can, and else one by one. */
export class TextReader {
  readonly rejected: RejectedLine[] = [];
  private readonly text: Text;
  private readonly address: number;
  /** For messages in another syntax than their partition's first. */
  private readonly strangers = new Map<boolean, RecordReader>();
  private fastPath: FastPath | undefined;
  private unplannedCount = 0;

  constructor(
    private readonly payload: TextPayload,
    private readonly reading: TextReading,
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
    reader: RecordReader,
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

  private readDocument(records: Int32Array, reader: RecordReader, fastPath: FastPath): void {
    const { address } = this;
    const loop = this.reading.workspace.kernel.readObject;
    for (let index = 0; index < records.length; index += 3) {
      const [start, end, line] = [records[index]!, records[index + 1]!, records[index + 2]!];
      if (fastPath.run(loop, address + start, address + end, line, 1) === address + end) continue;
      this.readUnusual(this.text.raw(start, end), line, reader);
    }
  }

  private readUnusual(raw: RawText, line: number, reader: RecordReader): void {
    const { workspace } = this.reading;
    const { rowCount } = workspace;
    const reason = this.readRecord(raw, line, reader);
    if (reason === undefined) return;
    workspace.rowCount = rowCount;
    if (reader.layout.syntax === "parser" || !isFiller(raw, reader.layout))
      this.reject(raw, line, reason);
  }

  private readRecord(raw: RawText, line: number, reader: RecordReader): Fault | undefined {
    const { layout } = reader;
    if (layout.syntax === "parser")
      return raw.trim() === "" ? undefined : readWithParser(decode(raw), line, reader);
    if (isComment(raw)) return undefined;
    if (layout.syntax === "delimited") return readDelimited(raw, line, reader, layout);
    if (layout.syntax === "json") return this.readJson(raw, line, reader);
    const cells = splitPairs(decode(raw))?.cells;
    return cells
      ? reader.read(({ name }) => cells.get(name), line)
      : "the line has no key=value fields";
  }

  private readJson(raw: RawText, line: number, reader: RecordReader): Fault | undefined {
    const objects = splitObjects(raw);
    if (!objects) return "the record is not a well-formed JSON object";
    for (const scalars of objects) {
      const fault = reader.read(({ name }) => jsonCell(raw, scalars, name), line);
      if (fault) return fault;
    }
    if (objects.length === 1 && reader === this.fastPath?.reader) this.replan(raw, objects[0]!);
    return undefined;
  }

  /** Plans anew from the 1st, 2nd, 4th, 8th… record that did not fit, which bounds the cost. */
  private replan(raw: RawText, scalars: readonly Scalar[]): void {
    const isDue = Number.isInteger(Math.log2(++this.unplannedCount));
    if (isDue && this.reading.isKernelAllowed) this.fastPath!.planJson(raw, scalars);
  }

  /** Messages may mix CSV and JSON, and a stranger must then explain itself. */
  private readerOf(line: Line, usual: RecordReader): RecordReader {
    const { syntax } = usual.layout;
    const isJson = this.text.isMessages && startsLikeJson(line.raw);
    if (!this.text.isMessages || syntax === "parser" || isJson === (syntax === "json"))
      return usual;
    if (!this.strangers.has(isJson)) {
      const layout = layoutOfMessage(line, this.payload);
      if (layout) this.strangers.set(isJson, this.reading.readerFor(layout));
    }
    return this.strangers.get(isJson) ?? usual;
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

function readDelimited(
  raw: RawText,
  line: number,
  reader: RecordReader,
  layout: DelimitedLayout,
): Fault | undefined {
  const { separator, width, columns } = layout;
  const fields = splitFields(raw, separator);
  if (!fields) return "a quote is never closed";
  if (columns.time.length === 0 && isFiller(raw, layout)) return undefined;
  // Spreadsheets drop or add empty fields at the end. Between spaces, any field may be the lost one.
  const fewest = separator === " " ? width : reader.fieldsInUse;
  if (
    fields.length < fewest ||
    (fields.length > width && fields.slice(width).some((field) => cellOf(field) !== ""))
  ) {
    return `the line has ${countOf(fields.length, "field")} where ${width} are expected`;
  }
  return reader.read(({ index }) => cellOf(fields[index]!), line);
}

/** An object or an array where a number should be must not pass for a missing value. */
function jsonCell(raw: RawText, scalars: readonly Scalar[], path: string): string | undefined {
  const scalar = scalars.findLast((found) => found.path === path);
  if (scalar) return scalarText(raw, scalar);
  return scalars.some((found) => found.path.startsWith(`${path}.`)) ? "{…}" : undefined;
}

/** Whether a line that is no reading was never meant as one. */
function isFiller(raw: RawText, layout: Layout): boolean {
  if (isBlank(raw) || isComment(raw.trimStart())) return true;
  return layout.syntax === "delimited" && layout.headings.includes(fingerprintOf(raw));
}

function layoutOfMessage(line: Line, { rules }: TextPayload): Layout | undefined {
  try {
    const finding = sniffLines([line], {
      origin: "a message",
      rules,
      isComplete: false,
      isMessages: true,
    });
    return "layout" in finding ? finding.layout : undefined;
  } catch (error) {
    if (error instanceof WindrowError) return undefined;
    throw error;
  }
}
