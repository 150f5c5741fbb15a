/** Bytes `[start, end)` of a buffer. Cursors move their spans rather than make new ones. */
export class ByteSpan {
  bytes: Buffer = Buffer.alloc(0);
  start = 0;
  end = 0;

  set(bytes: Buffer, start: number, end: number): this {
    this.bytes = bytes;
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
  const shared = Math.min(aLength, bLength);
  for (let i = 0; i < shared; i++) {
    const difference = a.bytes[a.start + i]! - b.bytes[b.start + i]!;
    if (difference !== 0) return difference;
  }
  return aLength - bLength;
}

/** Below this, a loop beats the call into Node's own copy. */
const SHORT_COPY_BYTES = 48;

/** A buffer that grows as it is appended to. Growth replaces `bytes` and `view`. */
export class ByteWriter {
  bytes: Buffer = Buffer.allocUnsafeSlow(256);
  view = new DataView(this.bytes.buffer);
  length = 0;
  private readonly whole = new ByteSpan();

  /** Makes room for `count` more bytes, and returns where they start. */
  extend(count: number): number {
    const start = this.length;
    this.length += count;
    if (this.length > this.bytes.length) this.grow(start);
    return start;
  }

  byte(value: number): void {
    const at = this.extend(1);
    this.bytes[at] = value;
  }

  int32(value: number): void {
    const at = this.extend(4);
    this.view.setInt32(at, value, true);
  }

  float64(value: number): void {
    const at = this.extend(8);
    this.view.setFloat64(at, value, true);
  }

  /** Seven bits to a byte, lowest first. */
  varint(value: number): void {
    let rest = value;
    for (; rest > 0x7f; rest >>>= 7) this.byte(rest | 0x80);
    this.byte(rest);
  }

  /** One byte for each character, all of which must be below 256. */
  latin1(text: string): void {
    const at = this.extend(text.length);
    const { bytes } = this;
    if (text.length > SHORT_COPY_BYTES) bytes.write(text, at, "latin1");
    else for (let i = 0; i < text.length; i++) bytes[at + i] = text.charCodeAt(i);
  }

  text(text: string, encoding: "utf8" | "utf16le"): void {
    const at = this.extend(Buffer.byteLength(text, encoding));
    this.bytes.write(text, at, encoding);
  }

  copy(source: Uint8Array, start = 0, end = source.length): void {
    const at = this.extend(end - start);
    const { bytes } = this;
    if (end - start > SHORT_COPY_BYTES) bytes.set(source.subarray(start, end), at);
    else for (let i = start; i < end; i++) bytes[at + i - start] = source[i]!;
  }

  /** All that is written, until the next change. */
  span(): ByteSpan {
    return this.whole.set(this.bytes, 0, this.length);
  }

  private grow(keptBytes: number): void {
    const larger = Buffer.allocUnsafeSlow(Math.max(this.length, 2 * this.bytes.length));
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
