import { WindrowError } from "@windrow/core/errors";
import type { Json } from "@windrow/core/json";
import { type ByteRange, damaged, type InputFile, readBytes } from "../files/input-file.js";
import { columnsSuiting } from "../inference/column-names.js";
import { cellsAlone } from "../inference/find-header.js";
import { isDatum } from "../inference/sample.js";
import { findOtherHeader } from "../records/delimited-boundaries.js";
import type { DelimitedLayout } from "../records/layout.js";
import {
  RecordSplitter,
  type Section,
  type Segment,
  type SplitText,
} from "../records/record-splitter.js";
import { hasOddQuotes, isBlank } from "../syntax/delimited.js";
import { isRemark } from "../syntax/mrjob-pairs.js";
import type { Frame } from "../text/framing.js";
import type { TextChunk } from "../text/text-chunk.js";
import { alignToLines, framesOf, readFileLines } from "../text/text-file.js";
import { type Splitter, TextFramer } from "../text/text-framer.js";
import type { TableRequest } from "./table.js";
import { NO_FLAGS } from "./table-fields.js";
import { inferTable, type TableLayout } from "./table-layout.js";

/** A longer row is a quote or a brace that is never closed, or a file that is not text. */
const MAX_ROW_BYTES = 64 << 20;
/** Enough to tell whether a file's rows are lines that stand alone. */
const HEAD_BYTES = 16 * 1024;

/** A row that cannot be read. */
export class BadRow extends Error {
  /** `line` counts from 1 where the reading began. */
  constructor(
    readonly line: number,
    reason: string,
  ) {
    super(reason);
  }
}

/** The sections of a text file's rows that begin in `split`, a frame at a time. */
export async function* splitTable<Rows>(
  file: InputFile,
  request: TableRequest,
  read: (frame: Frame<SplitText<TableLayout>>) => Iterable<Rows>,
  split?: ByteRange,
): AsyncGenerator<Rows> {
  const lines = split && (await alignToLines(file, split));
  const layout = lines && (await layoutOfLines(file, request));
  if (!layout && split?.startByte) return;
  const splitter = new TableSplitter(file.location, request, layout);
  const bytes = layout && lines;
  try {
    for await (const frame of framesOf(file, framerOf(file, splitter), bytes)) yield* read(frame);
    splitter.checkEnd();
  } catch (error) {
    if (!(error instanceof BadRow)) throw damaged(file.location, error);
    let line = error.line;
    if (bytes?.startByte) {
      const before = { startByte: 0, endByte: bytes.startByte };
      for await (const { length } of readFileLines(file, before)) line += length;
    }
    throw new WindrowError(
      `${file.location}, line ${line}: ${error.message}; mend it or leave the file out.`,
    );
  }
}

function framerOf(file: InputFile, splitter: TableSplitter) {
  return new TextFramer({ name: file.location, maxRecordBytes: MAX_ROW_BYTES }, () => splitter);
}

/** The layout, if each row is a line that needs nothing above it, so that splits can share it. */
async function layoutOfLines(
  file: InputFile,
  request: TableRequest,
): Promise<TableLayout | undefined> {
  const splitter = new TableSplitter(file.location, request);
  const head = await readBytes(file, 0, HEAD_BYTES);
  framerOf(file, splitter).take(head, head.length === file.sizeBytes);
  return splitter.lineLayout;
}

class TableSplitter
  extends RecordSplitter<TableLayout>
  implements Splitter<SplitText<TableLayout>>
{
  /** Set if the first layout is one that `layoutOfLines` asks for. */
  lineLayout: TableLayout | undefined;
  private isArray = false;
  /** A header has been passed over, and no line has followed it yet. */
  private isHeaderAlone = false;
  /** The last byte that is not blank, and the line after it. */
  private last = { byte: 0, line: 1 };

  constructor(
    private readonly origin: string,
    private readonly request: TableRequest,
    layout?: TableLayout,
  ) {
    super({ layout });
  }

  override cut(text: TextChunk) {
    const cut = super.cut(text);
    const hasLines = (section: Section<TableLayout>) =>
      /[^\s,;]/.test(text.raw(section.start, section.end));
    this.isHeaderAlone &&= !cut.payload.sections.some(hasLines);
    const byte = cut.payload.bytes.findLast((it) => it > 0x20) ?? this.last.byte;
    this.last = { byte, line: this.last.line + cut.lineEndCount };
    return cut;
  }

  save(): Json {
    return null;
  }

  /** A lone header may have been the data. An array cut between two rows would pass for whole. */
  checkEnd(): void {
    if (this.isHeaderAlone && !this.request.isRaw)
      throw new BadRow(1, "it has a header but no rows");
    if (this.isArray && this.last.byte !== 0x5d)
      throw new BadRow(this.last.line, "the JSON array is never closed");
  }

  protected infer(text: TextChunk, start: number): Segment<TableLayout> | undefined {
    const inferred = inferTable(text, start, this.origin, this.request);
    if (!inferred) return text.linesEnd > start ? { end: text.linesEnd } : undefined;
    const { layout, document, dataStart = start } = inferred;
    const isLines = !document && (layout.syntax === "json" || layout.syntax === "job-output");
    const isTitled = [...text.lines(0, dataStart)].some(
      ({ raw }) => !isBlank(raw) && !isRemark(raw),
    );
    if (isLines && !isTitled) this.lineLayout = layout;
    this.isHeaderAlone =
      "hasHeader" in layout && layout.hasHeader && this.last.line === 1 && start === 0;
    this.isArray = document !== undefined && /^\s*\[/.test(text.raw(dataStart, dataStart + 256));
    return this.adopt(inferred, start);
  }

  protected endOfLayout(text: TextChunk, start: number, layout: TableLayout): number {
    if (layout.columns.time.length === 0) return text.linesEnd;
    for (let at = start; ; at = text.lineAt(at).next) {
      at = findOtherHeader(text, at, layout as DelimitedLayout, NO_FLAGS);
      if (at >= text.linesEnd || (!hasOddQuotes(text.raw(start, at)) && isAboveTimes(text, at)))
        return at;
    }
  }
}

/** A row of words may look like a header. A real one has times in the column that it names so. */
function isAboveTimes(text: TextChunk, start: number): boolean {
  const [header, ...below] = text.lines(start, Math.min(text.linesEnd, start + HEAD_BYTES));
  const names = cellsAlone(header!.raw);
  const [index = 0] = [...columnsSuiting("time", names), ...columnsSuiting("year", names)];
  const row = below.map(({ raw }) => cellsAlone(raw, header!.raw)).find((it) => it.some(isDatum));
  return !row || isDatum(row[index] ?? "");
}
