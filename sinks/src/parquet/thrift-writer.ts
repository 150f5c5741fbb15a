/** Thrift's own numbers for its types, as generated code passes them. */
export const ThriftType = { bool: 2, i32: 8, i64: 10, binary: 11, struct: 12, list: 15 } as const;

const COMPACT_TYPES: Readonly<Record<number, number>> = {
  [ThriftType.bool]: 1,
  [ThriftType.i32]: 5,
  [ThriftType.i64]: 6,
  [ThriftType.binary]: 8,
  [ThriftType.list]: 9,
  [ThriftType.struct]: 12,
};

const MAX_VARINT_BYTES = 10;

/**
 * Thrift's compact protocol, into one growing buffer. parquetjs-lite's Thrift types can write
 * themselves to it; their own protocol allocates a buffer for every byte.
 */
export class ThriftWriter {
  length = 0;
  private buffer = Buffer.allocUnsafeSlow(1 << 16);
  /** The last field written in each struct that is open. */
  private readonly fieldIds: number[] = [];

  /** What has been written, until more is. */
  bytes(): Buffer {
    return this.buffer.subarray(0, this.length);
  }

  /** Adds bytes that are not Thrift's. */
  append(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    this.buffer.set(bytes, this.length);
    this.length += bytes.length;
  }

  writeStructBegin(): void {
    this.fieldIds.push(0);
  }

  writeStructEnd(): void {
    this.fieldIds.pop();
  }

  /** Ids must rise by 1 to 15, as those of the fields that we write do. */
  writeFieldBegin(_name: string, type: number, id: number): void {
    const depth = this.fieldIds.length - 1;
    this.writeByte(((id - this.fieldIds[depth]!) << 4) | COMPACT_TYPES[type]!);
    this.fieldIds[depth] = id;
  }

  writeFieldEnd(): void {}

  writeFieldStop(): void {
    this.writeByte(0);
  }

  writeListBegin(type: number, size: number): void {
    this.writeByte((Math.min(size, 15) << 4) | COMPACT_TYPES[type]!);
    if (size >= 15) this.writeVarint(size);
  }

  writeListEnd(): void {}

  /** A field's truth is part of its type, which was written as true. */
  writeBool(value: boolean): void {
    if (!value) this.buffer[this.length - 1]!++;
  }

  writeI32(value: number): void {
    this.writeVarint(value < 0 ? -2 * value - 1 : 2 * value);
  }

  writeI64(value: number): void {
    this.writeI32(value);
  }

  writeBinary(bytes: Uint8Array): void {
    this.writeVarint(bytes.length);
    this.append(bytes);
  }

  writeString(text: string): void {
    this.writeBinary(Buffer.from(text));
  }

  private writeVarint(value: number): void {
    this.reserve(MAX_VARINT_BYTES);
    let rest = value;
    for (; rest >= 0x80; rest = Math.floor(rest / 0x80)) this.buffer[this.length++] = rest | 0x80;
    this.buffer[this.length++] = rest;
  }

  private writeByte(byte: number): void {
    this.reserve(1);
    this.buffer[this.length++] = byte;
  }

  private reserve(byteCount: number): void {
    if (this.length + byteCount <= this.buffer.length) return;
    const grown = Buffer.allocUnsafeSlow(2 * (this.length + byteCount));
    grown.set(this.bytes());
    this.buffer = grown;
  }
}
