// How values cross the shuffle: a tag byte, then the contents. Unlike JSON text, this keeps every
// double as it is at no cost, and carries typed arrays as their bytes.
import { type ByteSpan, type ByteWriter, bytesOf, takeVarint } from "@windrow/core/columns";
import { entriesOf, hasToJson } from "./plain-data.js";

const NULL = 0;
const FALSE = 1;
const TRUE = 2;
const SMALL_WHOLE = 3;
const DOUBLE = 4;
const ASCII = 5;
const UTF16 = 6;
const ARRAY = 7;
const OBJECT = 8;
const BYTES = 9;
const DOUBLES = 10;

export function writeValue(out: ByteWriter, value: unknown): void {
  if (typeof value === "number") writeNumber(out, value);
  else if (typeof value === "string") writeString(out, value);
  else if (Array.isArray(value)) writeItems(out, ARRAY, value);
  else if (value === null) out.byte(NULL);
  else if (typeof value === "boolean") out.byte(value ? TRUE : FALSE);
  else if (value instanceof Float64Array) writeTypedArray(out, DOUBLES, value);
  else if (value instanceof Uint8Array) writeTypedArray(out, BYTES, value);
  else if (hasToJson(value)) writeValue(out, value.toJSON());
  else writeItems(out, OBJECT, entriesOf(value).flat());
}

/** Takes a value off the front of `span`, with which it shares no memory. */
export function takeValue(span: ByteSpan): unknown {
  const tag = span.bytes[span.start++]!;
  if (tag === DOUBLE) return takeDouble(span);
  if (tag <= TRUE) return tag === NULL ? null : tag === TRUE;
  const size = takeVarint(span);
  return tag === SMALL_WHOLE ? size : takeContents(span, tag, size);
}

function writeHeader(out: ByteWriter, tag: number, size: number): void {
  out.byte(tag);
  out.varint(size);
}

function writeNumber(out: ByteWriter, value: number): void {
  if ((value | 0) === value && value > 0) {
    writeHeader(out, SMALL_WHOLE, value);
  } else {
    const at = out.extend(9);
    out.view.setUint8(at, DOUBLE);
    out.view.setFloat64(at + 1, value, true);
  }
}

/** UTF-16 rather than UTF-8, which would lose half of a surrogate pair that a job has cut. */
function writeString(out: ByteWriter, text: string): void {
  if (/[\u0080-\uffff]/.test(text)) {
    writeHeader(out, UTF16, 2 * text.length);
    out.text(text, "utf16le");
  } else {
    writeHeader(out, ASCII, text.length);
    out.latin1(text);
  }
}

function writeItems(out: ByteWriter, tag: number, items: readonly unknown[]): void {
  writeHeader(out, tag, items.length);
  for (let i = 0; i < items.length; i++) writeValue(out, items[i]);
}

function writeTypedArray(out: ByteWriter, tag: number, array: ArrayBufferView): void {
  writeHeader(out, tag, array.byteLength);
  out.appendBytes(bytesOf(array));
}

function takeContents(span: ByteSpan, tag: number, size: number): unknown {
  if (tag === ARRAY) return takeItems(span, size);
  if (tag === OBJECT) return takeObject(span, size / 2);
  const start = span.start;
  span.start += size;
  if (tag === ASCII) return span.bytes.toString("latin1", start, span.start);
  if (tag === UTF16) return span.bytes.toString("utf16le", start, span.start);
  const bytes = new Uint8Array(span.bytes.subarray(start, span.start));
  return tag === BYTES ? bytes : new Float64Array(bytes.buffer);
}

function takeDouble(span: ByteSpan): number {
  span.start += 8;
  return span.view.getFloat64(span.start - 8, true);
}

function takeItems(span: ByteSpan, count: number): unknown[] {
  const items: unknown[] = [];
  for (let i = 0; i < count; i++) items.push(takeValue(span));
  return items;
}

function takeObject(span: ByteSpan, count: number): object {
  const entries: [string, unknown][] = [];
  for (let i = 0; i < count; i++) entries.push([takeValue(span) as string, takeValue(span)]);
  return Object.fromEntries(entries);
}
