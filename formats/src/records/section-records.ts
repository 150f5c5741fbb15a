import { isComment, recordFrom } from "../syntax/delimited.js";
import { type RawText, TextLines } from "../text/lines.js";
import type { FastPath } from "./kernel-plan.js";
import { isDelimited, type Structure } from "./layout.js";
import type { Section, SplitText } from "./record-splitter.js";

export interface RawRecord {
  readonly raw: RawText;
  /** From 0 at the text's first line. */
  readonly line: number;
}

/**
 * A section's records, for the general parser. Those that `fastPath` can read are left out: they
 * are rows in its memory, which must hold the text, by the time that the next record is yielded.
 */
export function* recordsIn(
  { bytes, isMessages, lineEndCount }: SplitText<Structure>,
  section: Section<Structure>,
  fastPath?: FastPath,
): Generator<RawRecord> {
  const text = new TextLines(bytes, isMessages);
  const { end, layout, records } = section;
  if (records) return yield* documentRecords(text, records, fastPath);
  const delimited = typeof layout !== "string" && isDelimited(layout) && !isMessages && layout;
  for (let at = section.start, line = section.line; at < end; ) {
    at = fastPath?.run("readLines", at, end, line, lineEndCount + 1 - line) ?? at;
    line = fastPath?.lineReached ?? line;
    if (at >= end) return;
    const first = text.lineAt(at, end);
    const maySpan = delimited && first.raw.includes('"') && !isComment(first.raw);
    const record = maySpan
      ? recordFrom(first, () => text.lines(first.next, end), delimited)
      : undefined;
    yield { raw: (record ?? first).raw, line };
    at = (record ?? first).next;
    line += record?.lineCount ?? 1;
  }
}

function* documentRecords(
  text: TextLines,
  records: Int32Array,
  fastPath?: FastPath,
): Generator<RawRecord> {
  for (let index = 0; index < records.length; index += 3) {
    const [start, end, line] = [records[index]!, records[index + 1]!, records[index + 2]!];
    if (fastPath?.run("readObject", start, end, line, 1) !== end)
      yield { raw: text.raw(start, end), line };
  }
}
