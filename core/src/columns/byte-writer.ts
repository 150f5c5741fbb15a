import { compareBytes } from "./bytes.js";

/** Memory seen in two ways: byte by byte, and word by word, which is quicker. */
interface Bytes {
  readonly bytes: Buffer;
  readonly view: DataView;
}

/** Bytes `[start, end)` of a buffer. Cursors move their spans rather than make new ones. */
export class ByteSpan implements Bytes {
  view: DataView;
  start = 0;
  end: number;

  constructor(public bytes: Buffer = Buffer.alloc(0)) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.end = bytes.length;
  }

  set({ bytes, view }: Bytes, start: number, end: number): this {
    this.bytes = bytes;
    this.view = view;
    this.start = start;
    this.end = end;
    return this;
  }

  /** Only for ASCII, which every encoded key is. */
  toString(): string {
    return this.bytes.toString("latin1", this.start, this.end);
  }
}

/** Negative if `a` sorts before `b`, 0 if they are equal. */
export function compareSpans(a: ByteSpan, b: ByteSpan): number {
  const aLength = a.end - a.start;
  const bLength = b.end - b.start;
  return (
    compareBytes(a.view, a.start, b.view, b.start, Math.min(aLength, bLength)) || aLength - bLength
  );
}

/** Below this, a loop beats the call into Node's own copy. */
const SHORT_COPY_BYTES = 128;
/** The same for text, whose loop goes byte by byte. */
const SHORT_TEXT_LENGTH = 32;

/** A buffer that grows as it is appended to. Growth replaces `bytes` and `view`. */
export class ByteWriter implements Bytes {
  bytes: Buffer = Buffer.allocUnsafeSlow(256);
  view = new DataView(this.bytes.buffer);
  length = 0;
  private capacity = this.bytes.length;
  private readonly whole = new ByteSpan();

  /** Makes room for `count` more bytes, and returns where they start. */
  extend(count: number): number {
    const start = this.length;
    this.length += count;
    if (this.length > this.capacity) this.grow(start);
    return start;
  }

  byte(value: number): void {
    const at = this.extend(1);
    this.bytes[at] = value;
  }

  /** Seven bits to a byte, lowest first. Any safe integer from 0 up. */
  varint(value: number): void {
    let rest = value;
    for (; rest > 0x7f; rest = Math.floor(rest / 0x80)) this.byte(rest | 0x80);
    this.byte(rest);
  }

  /** One byte for each character, all of which must be below 256. */
  latin1(text: string): void {
    const at = this.extend(text.length);
    const { bytes } = this;
    if (text.length > SHORT_TEXT_LENGTH) bytes.write(text, at, "latin1");
    else for (let i = 0; i < text.length; i++) bytes[at + i] = text.charCodeAt(i);
  }

  text(text: string, encoding: "utf8" | "utf16le"): void {
    const at = this.extend(Buffer.byteLength(text, encoding));
    this.bytes.write(text, at, encoding);
  }

  copy({ bytes, view }: Bytes, start: number, end: number): void {
    const shift = this.extend(end - start) - start;
    if (end - start > SHORT_COPY_BYTES) {
      this.bytes.set(bytes.subarray(start, end), start + shift);
      return;
    }
    const own = this.view;
    let at = start;
    for (; at + 4 <= end; at += 4) own.setInt32(at + shift, view.getInt32(at, true), true);
    for (; at < end; at++) own.setUint8(at + shift, view.getUint8(at));
  }

  append(span: ByteSpan): void {
    this.copy(span, span.start, span.end);
  }

  appendBytes(bytes: Uint8Array): void {
    const at = this.extend(bytes.length);
    this.bytes.set(bytes, at);
  }

  /** All that is written. It is valid until the next change. */
  written(): Buffer {
    return this.bytes.subarray(0, this.length);
  }

  /** The same as a span. */
  span(): ByteSpan {
    return this.whole.set(this, 0, this.length);
  }

  private grow(keptBytes: number): void {
    this.capacity = Math.max(this.length, 2 * this.capacity);
    const larger = Buffer.allocUnsafeSlow(this.capacity);
    this.bytes.copy(larger, 0, 0, keptBytes);
    this.bytes = larger;
    this.view = new DataView(larger.buffer);
  }
}

/** Takes a varint off the front of `span`. */
export function takeVarint(span: ByteSpan): number {
  let value = 0;
  for (let shift = 0; ; shift += 7) {
    const byte = span.bytes[span.start++]!;
    value |= (byte & 0x7f) << shift;
    if (!(byte & 0x80)) return value;
  }
}
