// Looks at the opening of an origin, to learn how its records are to be cut and read.
import { WindrowError } from "@windrow/core/errors";
import { refuseUnreadableKind } from "../files/file-kind.js";
import { isBlank, isComment } from "../syntax/delimited.js";
import { startsLikeJson } from "../syntax/json.js";
import {
  cutDocument,
  type DocumentState,
  endOfObject,
  INCOMPLETE,
} from "../syntax/json-document.js";
import type { Line, RawText } from "../text/lines.js";
import type { TextChunk } from "../text/text-chunk.js";
import { inferFromLines, inferFromObjects, objectsIn } from "./infer-syntax.js";
import {
  firstToFit,
  type InferenceContext,
  type InferredLayout,
  type LoneHeader,
} from "./inferred-layout.js";
import { LayoutMismatch } from "./sample.js";
import { zoneInMetadata } from "./zone-hints.js";

type InferredDocument = InferredLayout & { readonly document?: DocumentState };

export type Inferred = InferredDocument | LoneHeader;

/** The first sample is small. If it is not enough, a second is drawn from all of the text. */
const FIRST_LOOK_RECORDS = 64;
/** The files of an archive are alike, so a few records are enough to show that one is like the last. */
const CONFIRMING_RECORDS = 6;
const SECOND_LOOK_RECORDS = 1500;

const HEAD_BYTES = 64 * 1024;
const MAX_ARRAYS_TRIED = 8;
const ARRAY_OF_OBJECTS = /("[^"\\\n]*")\s*:\s*\[\s*\{/g;

/** `header` is what an earlier look found with no data under it, and `expected` what the origin before showed. */
export function inferLayout(
  text: TextChunk,
  start: number,
  header: readonly RawText[],
  inference: InferenceContext,
  expected?: InferredLayout,
): Inferred {
  if (!text.isMessages) refuseUnreadableKind(text.bytes.subarray(start), inference.origin);
  const documentStart = text.isMessages ? undefined : findDocument(text, start);
  const remembered = header.map((raw) => ({ raw, start, next: start }));
  const look = (isThorough: boolean): Inferred => {
    const opening =
      documentStart === undefined
        ? inferFromLines(
            [
              ...remembered,
              ...sampleLines(text, start, isThorough ? Infinity : FIRST_LOOK_RECORDS),
            ],
            inference,
          )
        : inferFromDocument(text, documentStart, isThorough, inference);
    if (!("layout" in opening && opening.isZoneUnstated)) return opening;
    const warning = zoneInMetadata(text.raw(start, firstRecordStart(text, start, opening)));
    return warning ? { ...opening, warnings: [...opening.warnings, warning] } : opening;
  };
  const confirmed =
    documentStart === undefined &&
    header.length === 0 &&
    confirmLayout(text, start, inference, expected);
  if (confirmed) return confirmed;

  try {
    const opening = look(false);
    if ("layout" in opening && !opening.isLongTable) return opening;
  } catch (error) {
    if (!(error instanceof WindrowError)) throw error;
  }
  return look(true);
}

/** Undefined unless the first records, by themselves, show just the expected table. */
function confirmLayout(
  text: TextChunk,
  start: number,
  inference: InferenceContext,
  expected: InferredLayout | undefined,
): InferredLayout | undefined {
  if (!expected || !isConfirmable(expected)) return undefined;
  try {
    const found = inferFromLines(sampleLines(text, start, CONFIRMING_RECORDS), inference);
    return "layout" in found && JSON.stringify(found) === JSON.stringify(expected)
      ? found
      : undefined;
  } catch (error) {
    if (error instanceof WindrowError) return undefined;
    throw error;
  }
}

/** Whether a layout has a header and nothing above it, and leaves nothing for more records to settle. */
function isConfirmable({ layout, isLongTable }: InferredLayout): boolean {
  if (
    isLongTable ||
    layout.syntax !== "delimited" ||
    !layout.hasHeader ||
    layout.headings.length > 1
  )
    return false;
  const { position, value } = layout.columns;
  return [...position, ...value].every(({ decimalMark }) => decimalMark !== undefined);
}

/** Past any titles, header and comments, or the keys that a document has before its records. */
function firstRecordStart(text: TextChunk, start: number, inferred: InferredDocument): number {
  const { document, dataStart = start } = inferred;
  if (document) return cutDocument(text, dataStart, document, 1).bounds[0]?.[0] ?? dataStart;
  for (const line of text.lines(dataStart, text.linesEnd)) {
    if (!isComment(line.raw) && !isBlank(line.raw)) return line.start;
  }
  return dataStart;
}

function sampleLines(text: TextChunk, start: number, maxRecords: number): Line[] {
  const lines: Line[] = [];
  let recordCount = 0;
  for (const line of text.lines(start, text.linesEnd)) {
    lines.push(line);
    if (/\d/.test(line.raw) && !isComment(line.raw)) recordCount++;
    if (recordCount === maxRecords) break;
  }
  return maxRecords === Infinity ? thinOut(lines) : lines;
}

/** The first items, and some from all through the rest. */
function thinOut<Item>(items: readonly Item[]): Item[] {
  const stride = Math.ceil(items.length / SECOND_LOOK_RECORDS);
  return items.filter((_item, index) => index < SECOND_LOOK_RECORDS || index % stride === 0);
}

/** Where JSON begins, if it comes first but for comments and HTTP headers, and is not in lines. */
function findDocument(text: TextChunk, start: number): number | undefined {
  const limit = Math.min(text.bytes.length, start + HEAD_BYTES);
  for (const line of text.lines(start, limit)) {
    const { raw } = line;
    if (startsLikeJson(raw)) {
      const isWhole = line.next <= text.linesEnd;
      const isOpen = isWhole && /[[{]\s*$|^[^}]*,\s*$/.test(raw);
      const wraps = (isWhole || limit === start + HEAD_BYTES) && raw.search(ARRAY_OF_OBJECTS) >= 0;
      return /^\s*\[/.test(raw) || isOpen || wraps ? line.start : undefined;
    }
    if (!isBlank(raw) && !isComment(raw) && !/^HTTP\/|^[\w-]+: /.test(raw)) return undefined;
  }
  return undefined;
}

/** The records are the outermost objects if those are readings, or else those of some array. */
function inferFromDocument(
  text: TextChunk,
  start: number,
  isThorough: boolean,
  inference: InferenceContext,
): Inferred {
  const attempt = (document: DocumentState) => (): Inferred => {
    const { bounds } = cutDocument(
      text,
      start,
      document,
      isThorough ? Infinity : FIRST_LOOK_RECORDS,
    );
    const objects = objectsIn(thinOut(bounds).map(([from, to]) => text.raw(from, to)));
    if (objects.length > 0)
      return { ...inferFromObjects(objects, inference), document, dataStart: start };
    if (bounds.length === 0) return { header: [] };
    throw new LayoutMismatch(`In ${inference.origin}, the JSON holds no well-formed objects.`, 0);
  };
  const outermost = attempt({ isAmongRecords: true });
  const head = text.raw(start, start + HEAD_BYTES);
  if (!/^\s*\{/.test(head)) return outermost();
  const keys = new Set(Array.from(head.matchAll(ARRAY_OF_OBJECTS), ([, key]) => key!));
  const inner = [...keys]
    .slice(0, MAX_ARRAYS_TRIED)
    .map((key) => attempt({ key, isAmongRecords: false }));
  const end = endOfObject(text.bytes, start + head.indexOf("{"));
  const isLarge = end === INCOMPLETE ? head.length === HEAD_BYTES : end > start + HEAD_BYTES;
  return firstToFit(isLarge && inner.length > 0 ? inner : [outermost, ...inner]);
}
