import { countRoles } from "../inference/column-names.js";
import { isHeaderLine } from "../inference/find-header.js";
import type { ReadingSettings } from "../readings/reading-settings.js";
import { fingerprintOf, recordFrom } from "../syntax/delimited.js";
import type { TextChunk } from "../text/text-chunk.js";
import type { Delimited, DelimitedLayout } from "./layout.js";

/** The end of the whole records from `start` on: never within a quoted field that spans lines. */
export function endOfRecords(
  text: TextChunk,
  start: number,
  end: number,
  layout: Delimited,
): number {
  if (text.isMessages || text.isFinal || end < text.linesEnd) return end;
  for (let at = text.findOddQuotes(start, end); at < end; ) {
    const line = text.lineAt(at);
    const record = recordFrom(line, () => text.lines(line.next, end), layout);
    if (!record) return at;
    at = text.findOddQuotes(record.next, end);
  }
  return end;
}

/** The start of a header other than the layout's own, as where files were joined end to end. */
export function findOtherHeader(
  text: TextChunk,
  start: number,
  layout: DelimitedLayout,
  settings: ReadingSettings,
): number {
  const { time, value } = layout.columns;
  const name = (time[0] ?? value[0]!).name;
  const word = (layout.hasHeader && /[a-z]+/i.exec(name)?.[0]) || "time";
  for (let at = text.findWord(word, start, text.linesEnd); at < text.linesEnd; ) {
    const { raw, next } = text.lineAt(at);
    const isKnown = layout.headings.includes(fingerprintOf(raw));
    if (!isKnown && isHeaderLine(raw, (names) => countRoles(names, settings))) return at;
    at = text.findWord(word, next, text.linesEnd);
  }
  return text.linesEnd;
}
