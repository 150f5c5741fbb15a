import type { DelimitedLayout, Layout } from "../records/layout.js";
import {
  cellOf,
  checkWidth,
  fingerprintOf,
  isBlank,
  isComment,
  splitFields,
} from "../syntax/delimited.js";
import { type Scalar, scalarText, splitObjects } from "../syntax/json.js";
import { splitPairs } from "../syntax/key-value.js";
import { decode, type RawText } from "../text/lines.js";
import type { Fault, ReadingParser } from "./reading-parser.js";
import { readWithParser } from "./user-parser.js";

type ObjectListener = (scalars: readonly Scalar[]) => void;

/**
 * Splits a record of any syntax into fields for `reader`. After a fault, any rows that it added
 * must be dropped. `onObject` is called for a record that is one valid JSON object.
 */
export function readRecord(
  raw: RawText,
  line: number,
  reader: ReadingParser,
  onObject: ObjectListener,
): Fault | undefined {
  const { layout } = reader;
  if (layout.syntax === "parser") {
    return raw.trim() === "" ? undefined : readWithParser(decode(raw), line, reader);
  }
  if (isComment(raw)) return undefined;
  let fault: Fault | undefined;
  if (layout.syntax === "delimited") fault = readDelimited(raw, line, reader, layout);
  else if (layout.syntax === "json") fault = readJson(raw, line, reader, onObject);
  else fault = readPairs(raw, line, reader);
  return fault === undefined || isFiller(raw, layout) ? undefined : fault;
}

function readPairs(raw: RawText, line: number, reader: ReadingParser): Fault | undefined {
  const cells = splitPairs(decode(raw))?.cells;
  if (!cells) return "the line has no key=value fields";
  return reader.read(({ name }) => cells.get(name), line);
}

function readJson(
  raw: RawText,
  line: number,
  reader: ReadingParser,
  onObject: ObjectListener,
): Fault | undefined {
  const objects = splitObjects(raw);
  if (!objects) return "the record is not a well-formed JSON object";
  for (const scalars of objects) {
    const fault = reader.read(({ name }) => jsonCell(raw, scalars, name), line);
    if (fault) return fault;
  }
  if (objects.length === 1) onObject(objects[0]!);
  return undefined;
}

function readDelimited(
  raw: RawText,
  line: number,
  reader: ReadingParser,
  layout: DelimitedLayout,
): Fault | undefined {
  const { separator, width, columns } = layout;
  const fields = splitFields(raw, separator);
  if (!fields) return "a quote is never closed";
  if (columns.time.length === 0 && isFiller(raw, layout)) return undefined;
  // Between spaces, any field may be the lost one.
  const fault = checkWidth(fields, width, separator === " " ? width : reader.fieldsInUse);
  return fault ?? reader.read(({ index }) => cellOf(fields[index]!), line);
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
